"""The engines that rule cells out. They know nothing of networks: each search gives them its own rules."""
