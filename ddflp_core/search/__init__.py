"""The search methods: the thesis's, `exact`, and `auto` on locations and in halls."""
