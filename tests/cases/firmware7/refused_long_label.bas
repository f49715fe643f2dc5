Print "never"
abcdefghijklmnopqrstuvwxyz789012:
