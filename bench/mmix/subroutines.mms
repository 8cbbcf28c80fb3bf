% Heapsort through small subroutines, with the comparison passed as an argument. The keys are in the pool segment.
% Stresses PUSHJ to many places, PUSHGO, and memory outside the data segment.
N	IS	50000
Rounds	IS	4
	LOC	Data_Segment
	GREG	@
Digits	BYTE	"0123456789abcdef"
Line	BYTE	"................",10,0
keys	GREG	Pool_Segment+#1000	% key k is at keys+8k, for k from 1 to N
seed	GREG	20261218
factor	GREG	6364136223846793005
before	GREG	0			% the subroutine that orders two keys
	LOC	#100
% Random() is the next 32 random bits.
Random	MULU	seed,seed,factor
	INCL	seed,1
	SRU	$0,seed,32
	POP	1,0
% Key(k)
Key	8ADDU	$0,$0,keys
	LDOU	$0,$0,0
	POP	1,0
% Swap(j,k)
Swap	8ADDU	$0,$0,keys
	8ADDU	$1,$1,keys
	LDOU	$2,$0,0
	LDOU	$3,$1,0
	STOU	$3,$0,0
	STOU	$2,$1,0
	POP	0,0
% Rising(a,b) and Falling(a,b) are negative if a comes before b.
Rising	CMPU	$0,$0,$1
	POP	1,0
Falling	CMPU	$0,$1,$0
	POP	1,0
% Order(j,k) compares keys j and k.
Order	GET	$2,rJ
	SET	$5,$0
	PUSHJ	$4,Key
	SET	$6,$1
	PUSHJ	$5,Key
	PUSHGO	$3,before,0
	SET	$0,$3
	PUT	rJ,$2
	POP	1,0
% Sift(k,n) sinks key k in a heap of n keys.
Sift	GET	$2,rJ
1H	ADD	$3,$0,$0
	CMP	$4,$3,$1
	BP	$4,9F
	BZ	$4,2F
	SET	$5,$3
	ADD	$6,$3,1
	PUSHJ	$4,Order
	ZSN	$4,$4,1
	ADD	$3,$3,$4
2H	SET	$5,$0
	SET	$6,$3
	PUSHJ	$4,Order
	BNN	$4,9F
	SET	$5,$0
	SET	$6,$3
	PUSHJ	$4,Swap
	SET	$0,$3
	JMP	1B
9H	PUT	rJ,$2
	POP	0,0
% Sort(n)
Sort	GET	$1,rJ
	SR	$2,$0,1
1H	SET	$4,$2
	SET	$5,$0
	PUSHJ	$3,Sift
	SUB	$2,$2,1
	PBP	$2,1B
2H	SET	$4,1
	SET	$5,$0
	PUSHJ	$3,Swap
	SUB	$0,$0,1
	SET	$4,1
	SET	$5,$0
	PUSHJ	$3,Sift
	PBP	$0,2B
	PUT	rJ,$1
	POP	0,0
Main	SET	$0,0
	SET	$1,Rounds
Round	GETA	before,Rising
	GETA	$2,Falling
	CSOD	before,$1,$2
	SET	$2,N
1H	PUSHJ	$3,Random
	8ADDU	$4,$2,keys
	STOU	$3,$4,0
	SUB	$2,$2,1
	PBP	$2,1B
	SET	$4,N
	PUSHJ	$3,Sort
	SET	$4,N/3
	PUSHJ	$3,Key
	2ADDU	$0,$0,$3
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
