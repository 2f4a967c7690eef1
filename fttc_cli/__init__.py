"""The `fttc` command. Its flags and its JSON are the interface; these modules are not."""
