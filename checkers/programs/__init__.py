"""The solvers' programs. Their floats only suggest; callers check each suggestion exactly."""
