"""The steps and rules by which a variance model is chosen, read and tested."""
