"""What a whole turn adds to the sheets: diagrams, the diagrams of loads, and Zhukovsky's lever."""
