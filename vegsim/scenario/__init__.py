"""From YAML to validated members: extends, profiles, overrides, members and treatments."""
