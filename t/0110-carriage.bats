#!/usr/bin/env bats
# Carriage control.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

@test "each FORTRAN control moves the paper" {
	gives '1a\n b\n0c\n+_\n\n1d\n' 'a\nb\n\nc\r_\n\n\fd\n' -c fortran
	gives '$Name: \n+Ada\n$x\n\0y\n' 'Name: Ada\nxy\n' -c fortran
}

@test "ASA adds triple spacing and a real form feed" {
	gives ' a\n-b\n\fc\n' 'a\n\n\nb\n\fc\n' -c asa
}

@test "an unknown control is dropped with a warning if the type was stated" {
	warns ' a\n-b\nXc\n' 'a\nb\nc\n' "*dropped 2 unknown carriage controls, first '-' in record 2*" -c fortran
}

@test "an unknown control is text if the type was detected" {
	gives '1Title\n a\n0Gap\nSTOP\n b\n' 'Title\na\n\nGap\nSTOP\nb\n'
}

@test "implied control gives a form feed no line feed" {
	gives 'a\n\fb\n\f\nc\n' 'a\r\fb\r\fc\r\f' -c implied -t raw
}

@test "PRN bytes are counts of line feeds, or control characters" {
	gives '\4\0\1\0$ \5\0\0\215DIR\0\3\0\3\215X\0\3\0\200\355Y\0' '$ DIR\r\n\n\nX\r\nY\r\f' -r vfc -t raw
}

@test "machine codes print and then move" {
	gives '\11\301\1\302\21\155\13\100\211\303\11\304' 'A\nB\r_\n\n\nC\n\fD\n' -r fixed:2 -c machine -e IBM037
}

@test "Siemens controls move before or after" {
	gives '\100\301\101\302\0\303\100\155\301\304\201\305\100\306' 'A\n\nB\nC\r_\n\fD\nE\n\fF\n' -r fixed:2 -c siemens -e IBM037
}

@test "control bytes that a text transfer has recoded are mapped back" {
	bytes '\11\301\25\211\302\25\11\303\25' | iconv -f IBM1047 -t UTF-8 | sed 's/\xc2\x85/\n/g' >recoded
	psm-print -c machine recoded >got
	holds got 'A\nB\n\fC\n'
}

@test "a skip goes to its channel's line, on the next page if need be" {
	gives '1a\n2b\n2c\n' 'a\n\nb\n\f\n\nc\n' -c asa --channels=6:1,3
}

@test "without a carriage tape a skip spaces once and warns" {
	warns '\221\301\11\302' 'A\nB\n' '*--channels*' -r fixed:2 -c machine -e IBM037
}

@test "an AFP structured field is skipped with a warning" {
	warns '\0\6\0\0\11\301\0\12\0\0\132\0\5\323\253\0\0\6\0\0\11\302' 'A\nB\n' '*1 AFP structured field*' -r rdw -c machine -e IBM037
}

@test "what gfortran really writes is printed unaided" {
	gfortran -o orbit "$SOURCE/examples/orbit.f"
	./orbit | psm-print --overprint=merge >got
	[ "$(grep -c $'\f' got)" = 2 ]
	[ "$(sed -n 5p got | cut -c1-23)" = '  HEIGHT_KM  SPEED_KM/S' ]
	[ "$(sed -n 7p got | cut -c1-47)" = '       100.       7.844      11.093       86.48' ]
	./orbit | sed 's/ *$//' | cmp - "$SOURCE/examples/ORBIT.LIS"
}

@test "the fixed-length report that GnuCOBOL really writes is printed unaided" {
	cat >stock.cob <<'COBOL'
IDENTIFICATION DIVISION. PROGRAM-ID. STOCK.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
SELECT LISTING ASSIGN TO "STOCK.PRT" ORGANIZATION IS SEQUENTIAL.
DATA DIVISION. FILE SECTION.
FD LISTING. 01 LINE-OUT PIC X(133).
WORKING-STORAGE SECTION.
01 N PIC 99.
01 DETAIL-LINE. 05 FILLER PIC X(6) VALUE " ITEM". 05 SHOWN PIC Z9.
PROCEDURE DIVISION.
OPEN OUTPUT LISTING
WRITE LINE-OUT FROM "1STOCK REPORT"
PERFORM VARYING N FROM 1 BY 1 UNTIL N > 3
MOVE N TO SHOWN WRITE LINE-OUT FROM DETAIL-LINE END-PERFORM
WRITE LINE-OUT FROM "0END OF REPORT"
CLOSE LISTING STOP RUN.
COBOL
	cobc -x -free stock.cob
	./stock
	[ "$(psm-read --identify STOCK.PRT)" = $'STOCK.PRT\tfixed:133\tasa\tUTF-8\tdetected' ]
	psm-print STOCK.PRT >got
	holds got 'STOCK REPORT\nITEM  1\nITEM  2\nITEM  3\n\nEND OF REPORT\n'
}

@test "a machine skip does not move paper that is at the top of a page" {
	gives '\211A\213.\213.\11B' 'A\r\fB\r\f' -r fixed:2 -c machine -e latin1 -t raw
}

@test "a printer command has no text, which is reported unless the type was stated" {
	gives '\11A\143B\11C' 'A\nC\n' -r fixed:2 -c machine -e latin1
	warns '\0\6\0\0\11\301\0\6\0\0\143\302\0\6\0\0\11\303' 'A\nC\n' '*1 printer command, first hex 63 in record 2'
}

@test "prtctl skips and spaces before it prints, and is detected only where every line has it" {
	gives '002 HEAD\n   2NAME\n   0____\n   1\n007 END\n0011NEXT\nstray\n' '\nHEAD\n\nNAME\r____\n\n\nEND\n\f\nNEXT\nstray\n' --cc=prtctl
	gives '001 HEAD\n   2NAME\n   1ACME\n001 NEXT\n' 'HEAD\n\nNAME\nACME\n\fNEXT\n'
	printf %-40s '001 HEAD OF IT' '   2NAME' '   1ACME' | ebcdic | psm-print -r fixed:40 >got
	holds got 'HEAD OF IT\n\nNAME\nACME\n'
	for text in '001 bolt\n002 nut\n003 pin\n' '   1 a\n   2 b\n   3 c\n' '001 a\n   1 b\n   2 c\n   4 d\n'; do
		gives "$text" "$text" -q
	done
}
