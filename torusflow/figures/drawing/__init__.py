"""What all figures are drawn with: the house style, colours, axes, shapes and labels."""
