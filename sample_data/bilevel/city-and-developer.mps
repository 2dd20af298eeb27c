NAME          city-and-developer
OBJSENSE
    MAX
ROWS
 N  benefit
 G  viable
 L  funding
 L  land
 L  quota
COLUMNS
    offices   benefit   -1             viable    1
    offices   funding   -2             land      2
    offices   quota     3
    homes     benefit   4              viable    1
    homes     funding   1              land      1
    homes     quota     -2
RHS
    RHS       viable    3              land      12
    RHS       quota     4
ENDATA
