"""What a project has chosen, and what is out of date."""
