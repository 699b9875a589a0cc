"""What both layers share in the analyses of a climatological series: checks, plans and notes."""
