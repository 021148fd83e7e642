"""Reading a result: attributes, maps, rock properties and classes."""
