"""Making a study's runs on Ray, through the loss of workers and nodes."""
