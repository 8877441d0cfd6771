"""The version of the package, and of the files that it stores."""

__version__ = "0.1.0"

# Written into atlas.json, GeoPackages and GeoTIFFs. Raise it only together with a migration.
FORMAT_VERSION = 1
FORMAT_TAG = "REGIONAL_FORMAT_VERSION"
