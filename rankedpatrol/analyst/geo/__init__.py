"""Places on the ground: coordinates, projections, map files and the grid."""
