"""The frame round the pages: window, menus, step bar, survey tree, welcome and manual."""
