"""The default method: annealing in the useful range of temperature, bred or rerouted."""
