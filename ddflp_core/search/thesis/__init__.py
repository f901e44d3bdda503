"""The thesis's methods: SALAB's kernel, its schedules, and DSALAB."""
