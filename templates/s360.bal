* Prints a line. It saves and restores the caller's registers.
MAIN     CSECT
         STM   14,12,12(13)        save the registers
         BALR  12,0                register 12 is the base
         USING *,12
         XPRNT LINE,L'LINE
         LM    14,12,12(13)        restore them
         SR    15,15               the return code
         BR    14
LINE     DC    C' READY'           the blank is carriage control
         END   MAIN
