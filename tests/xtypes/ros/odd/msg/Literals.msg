# Values that IDL would read otherwise, or not at all.
int32 TEN=010
int32 EIGHT = 08  # A comment may follow.
uint8 BINARY=0b101
uint8 OCTAL=0o17
int16 HEX=-0X1f
int32 GROUPED=1_000
float64 ENDLESS=-inf
bool YES=True
string WORD='it'

int32 leading 0100
int8 signed_number +7
float32 whole 010
float64 grouped 1_0.5e1
float64 large Infinity
float64 unknown nan
float64 short_fraction .5
float64[3] gains [1, 2.5, -inf]
int32[] steps [010, 0x10,1_0]
uint8[<=3] few [1]
bool[] flags [true, 0, False]
string[] words ["a, b", 'c"d', plain]
string<=5[2] short_words ['', "]"]
