"""The graphical construction of velocities, accelerations and forces, as data. Private."""
