% Ackermann's function, each value of which sets off a chain of products modulo a large prime.
% Stresses a register stack that spills to memory, and 128-bit multiplication and division.
Rounds	IS	8
	LOC	Data_Segment
	GREG	@
Digits	BYTE	"0123456789abcdef"
Line	BYTE	"................",10,0
prime	GREG	#ffffffffffffffc5
	LOC	#100
% Ack(m,n)
Ack	BZ	$0,2F
	BZ	$1,1F
	GET	$2,rJ
	SET	$4,$0
	SUB	$5,$1,1
	PUSHJ	$3,Ack
	PUT	rJ,$2
	SET	$1,$3
	SUB	$0,$0,1
	JMP	Ack
1H	SET	$1,1
	SUB	$0,$0,1
	JMP	Ack
2H	ADD	$0,$1,1
	POP	1,0
% Times(a,b) modulo the prime
Times	MULU	$0,$0,$1
	GET	$1,rH
	PUT	rD,$1
	DIVU	$0,$0,prime
	GET	$0,rR
	POP	1,0
Main	SET	$0,3
	SET	$1,Rounds
Round	SET	$3,3
	AND	$4,$1,1
	ADD	$4,$4,7
	PUSHJ	$2,Ack
	SLU	$3,$2,8
1H	SET	$5,$0
	ADDU	$6,$0,$2
	PUSHJ	$4,Times
	SET	$0,$4
	SUB	$3,$3,1
	PBP	$3,1B
	SUB	$1,$1,1
	PBP	$1,Round
% Prints $0 in hexadecimal and halts.
Done	SET	$1,15
1H	AND	$2,$0,15
	LDA	$3,Digits
	LDBU	$2,$3,$2
	LDA	$3,Line
	STBU	$2,$3,$1
	SRU	$0,$0,4
	SUB	$1,$1,1
	PBNN	$1,1B
	LDA	$255,Line
	TRAP	0,Fputs,StdOut
	SET	$255,0
	TRAP	0,Halt,0
