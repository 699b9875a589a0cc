"""Where a function's arguments may lie, and how to reach every part of its distribution."""
