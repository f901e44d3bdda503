"""Problems, factors and cases."""
