% Three coroutines in a row: one spells out numbers in decimal, one squeezes runs of a character, one fills a text.
% Stresses GO, bytes and division.
Count	IS	#8			% in units of 65536
	LOC	Data_Segment
	GREG	@
Digits	BYTE	"0123456789abcdef"
Line	BYTE	"................",10,0
Stack	IS	@
Text	IS	Stack+32
speller	GREG	0			% where each coroutine goes on
squeeze	GREG	0
wanting	GREG	0
filler	GREG	0
digit	GREG	0			% from the speller to the squeezer
char	GREG	0			% from the squeezer to the filler
n	IS	$4
rest	IS	$5
depth	IS	$6
stack	IS	$7
last	IS	$8
run	IS	$9
text	IS	$10
at	IS	$11
t	IS	$12
	LOC	#100
Spell	MUL	rest,n,n
	SET	depth,0
1H	DIV	rest,rest,10
	GET	t,rR
	INCL	t,'0'
	STB	t,stack,depth
	ADD	depth,depth,1
	PBP	rest,1B
2H	SUB	depth,depth,1
	LDB	digit,stack,depth
	GO	speller,wanting,0
	PBP	depth,2B
	SET	digit,' '
	GO	speller,wanting,0
	SUB	n,n,1
	PBP	n,Spell
	JMP	Done
Squeeze	GO	wanting,speller,0
1H	SET	last,digit
	SET	run,0
2H	ADD	run,run,1
	GO	wanting,speller,0
	CMP	t,digit,last
	BZ	t,2B
	CMP	t,run,1
	PBZ	t,3F
	ADD	char,run,'a'
	GO	squeeze,filler,0
3H	SET	char,last
	GO	squeeze,filler,0
	JMP	1B
Main	SET	$0,0
	SETML	n,Count
	LDA	stack,Stack
	LDA	text,Text
	GETA	speller,Spell
	GETA	squeeze,Squeeze
Fill	SET	at,4000
1H	GO	filler,squeeze,0
	LDBU	t,text,at
	STBU	char,text,at
	XOR	t,t,char
	ADDU	$0,$0,t
	SUB	at,at,1
	PBNN	at,1B
	JMP	Fill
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
