"""Step 7: maps, crossplots, rock properties and cases."""
