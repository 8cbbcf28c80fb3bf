% The cost of some bus tickets.
      LOC  Data_Segment
      GREG @
Price OCTA 30
Count OCTA 4
Limit OCTA 100
Total OCTA 0

      LOC  #100
Main  LDO  $1,Price
      LDO  $2,Count
      MUL  $3,$1,$2
      STO  $3,Total
      SET  $255,0
      TRAP 0,Halt,0
