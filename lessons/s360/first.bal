* The hours that are paid for in a week.
PAY      CSECT
         USING PAY,15
         L     2,HOURS
         LR    3,2
         S     3,NORMAL
         ST    2,PAID
         BR    14
HOURS    DC    F'46'
NORMAL   DC    F'40'
PAID     DC    F'0'
         END   PAY
