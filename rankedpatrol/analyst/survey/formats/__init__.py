"""The standard formats of surveys, a file each. To add one, describe it and list it in `known`."""
