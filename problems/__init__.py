"""The problems, a folder each: instance, file formats, objective and generator."""
