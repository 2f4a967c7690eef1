"""The profiles of preferences that a mechanism is defined on, and their renamings."""
