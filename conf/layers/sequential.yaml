# Fix the upper layer's choice, then solve the lower layer.
mode: sequential
