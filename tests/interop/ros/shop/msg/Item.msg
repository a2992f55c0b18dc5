# A thing on a shelf.
uint8 SMALL=1
string LABEL = "a # b"

std_msgs/String name  # as printed
float64[3] size
int16[<=2] shelves
string<=8 code "none"
bool is_fragile true
