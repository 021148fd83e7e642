"""The steps that turn a result into attributes, maps, rock properties, volumes and cases."""
