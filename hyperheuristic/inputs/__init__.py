"""Reading files as people save them. Every reader decodes and parses through this package."""
