"""What verdicts rest on, beside the kernel, where they weigh all the possible assignments."""
