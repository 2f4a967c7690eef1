"""The ways to answer a question. Each takes an `Attempt`, and steps to a conclusion or to none."""
