% The cost of some bus tickets, up to a limit.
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
      LDO  $4,Limit
      CMP  $5,$3,$4
      CSP  $3,$5,$4
      STO  $3,Total
      SET  $255,0
      TRAP 0,Halt,0
