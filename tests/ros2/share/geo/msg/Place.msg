string name "home"
Point point
Nothing mark
