#!/usr/bin/env bats
# DEC and PCL sequences, as text.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

@test "moves across are blanks, and a move back strikes over" {
	gives 'time\e[3aout\nA\e[6`B\e[2CC\n' 'time   out\nA    B  C\n'
	gives 'abc\e[1`__\n' 'abc\r__\n'
	gives 'right\e[10`x\e[7`y\n' 'right y  x\n'
	gives 'a\e&a5Cb\e&a+2Cc\n' 'a    b  c\n'
}

@test "moves in pixels keep words apart and lines as lines" {
	gives '\e[11h\e[7 Itime\e[5aout\e[30`of\e[400d\e[1`mind\e[410dover\n' \
		'time out of\n\n\n\n\n\n\n\nmind\n    over\n'
}

@test "the head goes down and up a page, and never over a line that has gone out" {
	gives '\e[3;4Hc\e[1;1Ha\e[2;2Hb\n\fnext\n' 'a\n b\n   c\n\fnext\n'
	gives 'a\e[2eb\eDc\n' 'a\n\n b\n  c\n'
	gives 'one\ntwo\nthree\e[1d\rfour\n' 'one\ntwo\nthree\nfour\n'
	gives 'a\e&a2Rb\n' 'a\n\n b\n'
}

@test "each screen of a terminal's file is a page, and an erased part of one is not" {
	gives '\e[H\e[J\e[2;1Hone\e[H\e[J\e[2;1Htwo\n\e[2Jthree\n' '\none\n\f\ntwo\n\fthree\n'
	gives 'prompt\e[J\n\e[2;3Hmore\e[J\n' 'prompt\n  more\n'
	gives '\n\n\e[2J\e[2;1Hlow\e[1;1Htop\n' '\n\ntop\nlow\n'
}

@test "pages are numbered by where sequences leave the head" {
	gives '\e[mone\ectwo\e[2Jthree\n' 'two\n' --pages=2-2
	gives 'one\e[3B\rtwo\e[2Jthree\n' '1:1:one\n\n\n1:4:two\n\f2:1:three\n' --number
	gives '\n\n\e[2J\na\n' '1:2:a\n' --number --grep=a -r bytes --cc=internal
	# 70 line feeds, and the head never leaves the first three rows.
	gives "$(printf '\\e[1;1Hx\\n%.0s' {1..70})\e[3;1Hlast\n" '\n\n1:3:last\n' --number --grep=last
}

@test "a page printed alone lets the head go back up as it does in the whole file" {
	gives 'a\e[1Bb\ftop\nlow\e[1;5Hright\n' 'top right\nlow\n' --pages=2-
}

@test "the head cannot go back to an earlier page of a stated length" {
	gives 'a\nb\e[2;3Hb\nc\nd\e[1;3He\n' 'a\nb b\nc\nd e\n' --length=3
}

@test "a move goes to a line of the page that --pages prints" {
	{ seq 70 && bytes '\e[6;9HSTAMP\n'; } >in
	[ "$(psm-print in | sed -n 72p)" = '        STAMP' ]
	[ "$(psm-print --pages=2 in | sed -n 6p)" = '        STAMP' ]
	{ seq 70 && bytes '\e[1;24r\e[6;9HSTAMP\n'; } >in
	[ "$(psm-print in | sed -n 72p)" = '        STAMP' ]
	{ bytes '\e[2z\e[88t' && seq 70 && bytes '\e[72;9HSTAMP\n'; } >in
	[ "$(psm-print in | sed -n 72p)" = '        STAMP' ]
	{ bytes '\e[H' && seq 70 && bytes '\e[2;9HSTAMP\n'; } >in
	[ "$(psm-print --pages=1 in | sed -n 2p)" = '2       STAMP' ]
}

@test "a move beyond the form lengthens its page" {
	{ seq 70 && bytes '\e[80dTOTAL\n'; } >in
	[ "$(psm-print in | grep -n TOTAL)" = 80:TOTAL ]
	bytes '\e[3dINVOICE\n\e[70dTOTAL\n\e[70d\e[9`9.50\n\e[8dDATE\n' >in
	for option in --feed --length=66; do
		[ "$(psm-print "$option" in | grep -n . | xargs)" = '3:INVOICE 8:DATE 70:TOTAL 9.50' ]
	done
	{ bytes '\e[H' && seq 12; } >in
	[ "$(psm-print --length=10 --pages=2 in | xargs)" = '11 12' ]
}

@test "the file's own length and its moves in pixels make pages as they do in PDF" {
	{ bytes '\e[2z\e[88t' && seq 90; } >in
	[ "$(psm-print --number in | tail -n 3 | xargs)" = '1:88:88 2:1:89 2:2:90' ]
	{ bytes '\e[11h\e[7 I' && for i in $(seq 70); do printf '\e[%ddL%d\n' $((100 + i * 40)) "$i"; done; } >in
	psm-print --pages=1 in | grep -x L70
}

@test "--wrap and --truncate count each addressed row by itself" {
	gives '\e[1;1Habcdefgh\e[2;1Hijklmnop\e[3;2Hqrstuvwx\n' 'abcdefgh\nijklmnop\n qrstuvwx\n' --truncate --width=10
	gives '\e[1;1Habcdefgh\e[2;7Hijklmn\n' 'abcdefgh\n      ijkl\nmn\n' --wrap --width=10
}

@test "a filter judges each row of a screen, and keeps the others in their places" {
	gives 'a\e[2;1Hb\n' '\nb\n' --grep=b
	gives '\e[2;1Hlow\e[1;1Htop' 'top\n' --grep=top
	gives '\e[1;1Hb\e[3;1Hwide\e[2Ab\n' 'b   b\n\n    \n' --grep=b
	gives '\e[1;1Hb\e[3;1Hwi\e[1mde\e[2Ab\n' 'b   b\n\n    \n' --grep=b
	gives '\e[1;1Hgreen\e[1;30Hbeta\e[2;1Hgreen beta\n' '\ngreen beta\n' --grep='green beta'
}

@test "a move to a numbered row does the same after earlier lines have been dropped" {
	gives 'TITLE\n\nName:\e[3;10HAda\n' '\n\nName:    Ada\n' --grep='Name: +Ada'
	gives 'Title\n\nName:\nCity:\n\e[3;10HAda\e[4;10HParis\n' '\nName:\nCity:\n\n         Ada\n         Paris\n' --drop=Title
	gives '\e[m\nBye\ec\nName:\e[2;8HAda\n' '\n\f\nName:  Ada\n' --drop=Bye
	gives '\econe\ntwo\n\ecTitle\nName:\e[2;8HAda\n' 'one\ntwo\n\f\nName:  Ada\n' --drop=Title
	gives '\e[2J\n\n\e[1;1Ha\e[3;5Hb\n' '\n\na   b\n' --grep=b
	gives 'one\ntwo\e[1;1Hb\e[3;5Hc\n' '\n   \nb   c\n' --grep=b
}

@test "a line of double height that a filter changes is still printed once" {
	gives '\e#3HELLO\n\e#4HELLO\n' 'HeLLO\n\n' --substitute=/E/e/
	gives '\e#3HELLO\n\e#4HELLO\n' 'HEL\n\n' --columns=1-3
}

@test "--number keeps a place with its line when a record starts with the end of another" {
	gives '\7\0\e[2;1Hx\0\2\0\nw' '\n\n1:3:w\n' -r var --cc=internal --number --grep=w
}

@test "-H leaves out the empty rows that a move has passed" {
	bytes '\e[5;1HAda\n' >in
	[ "$(psm-print -H in)" = in:Ada ]
	bytes '\e[3dNAME\e[5dAda\n' >in
	[ "$(psm-print -H --grep=Ada in)" = 'in:    Ada' ]
}

@test "a reset or a clear at the top of a page does not eject its header" {
	printf '\e[H\e[Jone\n\f\ectwo\n' >in
	psm-print --header in >got
	[ "$(tr -d '\n' <got | sed 's/in  *[^P]*Page//g')" = $' 1one\f 2two' ]
	psm-print --header --number in | grep -x '2:3:two'
}

@test "the halves of a line of double height are compared when they are finished" {
	gives '\e[1;1H\e#3A\e[2;1H\e#4A\e[1;2HB\e[2;2HB\n' 'AB\n\n'
}

@test "line drawing and national sets are Unicode, and a stray SO changes no word" {
	gives '\e(0lqk\e(B ok \e)0\016mqj\017\n' '┌─┐ ok └─┘\n'
	gives '\016lqk\017 \016text\n' '┌─┐ text\n'
	gives '\e(KGr|~e\e(A#\e(>p\e(<i\e*0\eNq\e(Bq\n' 'Größe£πé─q\n'
	gives '\e(10U\332\304\277\n' '┌─┐\n' -e WINDOWS-1252
}

@test "8-bit sequences count in DEC's text, and are characters in Windows's" {
	gives '\2331mTitle\2330m \2201}x\234a\205b\n' 'Title a\nb\n' -e DEC-MCS -r stream-lf
	gives '\2331mTitle\2330m\n' 'Title\n'
	gives '\2331m\n' '›1m\n' -e WINDOWS-1252
}

@test "PCL and PJL leave no debris, and raw output keeps them" {
	gives '\eE\e&l1O\e(0U\e(s0p16.67h8.5v0T\e&l8Dquick \e(s3B12\e&d@\n\eEnext\n' 'quick 12\n\fnext\n'
	gives '\e%%-12345X@PJL JOB\n@PJL ENTER LANGUAGE=PCL\ntext\n\e%%-12345X@PJL EOJ\n' 'text\n'
	gives '\e&l1Oa\e(0U\e[3ab\n' '\e&l1Oa\e(0U\e[3ab\r\f' -t raw
}

@test "pictures and fonts are skipped with one warning, and data that never ends is an error" {
	local once='psm-print: warning: stdin: its pictures or downloaded fonts are skipped; --to=raw sends them to a printer'
	warns 'a\e*b4Wx\ny\e\e*b2Wzzb\n' 'ab\n' "$once"
	warns 'a\eP0;1q#0~~\n~~\e\\b\ePq~\e\\\n' 'ab\n' "$once"
	fails 65 'runs past the end' shell 'printf "a\033*b999Wlost\nlines\n" | psm-print'
}

@test "no part of a picture is taken for text" {
	warns '\eE\e%%0BIN;SP1;PD5000,100;\e%%0ATOTAL\r\n' 'TOTAL\n' '*pictures*'
	warns 'TOTAL\r\n\e%%0BIN;SP1;\r\nPD5000,100;\r\n' 'TOTAL\n' '*pictures*'
	warns 'A\n\ePq~~\n~~\e[5`B\n' 'A\n    B\n' '*pictures*'
	warns 'A\n\ePq~~\n~~\e[5`B\n' 'A\n    B\n' '*pictures*' --drop=C
	warns '\eE\e*b6W\r\n\r\nAA\e*b4WBBBB\e*rBTOTAL\r\n' 'TOTAL\n' '*pictures*' -r text
}

@test "a driver's file with a logo is read, and reaches a printer unchanged" {
	{
		bytes '\eE\e*r1A'
		for _ in {1..40}; do bytes '\e*b11W\1\n\2\303\251\r\n\0\233\32\e'; done
		bytes '\e*rBTOTAL\r\n\f'
	} >logo
	fails 0 'pictures or downloaded fonts are skipped' psm-print logo
	[[ $(tr -d '\n' <<<"$output") == TOTAL && $stderr != *$'\n'* ]]
	psm-print --to=raw logo | same - logo
	for _ in {1..300}; do cat logo; done >logos
	[ "$(psm-print logos 2>&1 >/dev/null | wc -l)" = 1 ]
}

@test "the two halves of a tall line are printed once, unless they differ" {
	gives '\e#3BIG\n\e#4BIG\n\e#3a\n\e#4b\n' 'BIG\n\na\nb\n'
}

@test "no number makes a move unbounded" {
	bytes 'a\e[999999999999eb\e[999999999999ac\e&a+99999999Rd\n' | psm-print >got
	(($(wc -c <got) < 3000))
	[ "$(tr -d ' \n' <got)" = abcd ]
}

@test "PCL's transparent data is printed" {
	gives 'a\033&p5XHELLOb\n' 'aHELLOb\n'
}

@test "what follows a stray ESC or SO is text" {
	gives 'QTY \e5 BOXES\n\eEXIT \e[ \e"e a\e\n' 'QTY 5 BOXES\nEXIT [ "e a\n'
	gives '11\016 MHx\nmax\n' '11 MHx\nmax\n'
	gives '\016lqk\017 box\n' '┌─┐ box\n'
	warns 'H\eK2\eLO\n' 'H2O\n' '*ESC K and ESC L*'
	gives 'a\e5\n' 'a\e5\r\f' -t raw
}

@test "a short sequence is real if a sure one comes later" {
	gives '\e<\e=\e[2Jhello\n' 'hello\n'
	gives '$ ls\r\e[C\e[C\e[C\e[C x\n' '$ ls x\n' --overprint=merge
	gives 'one\e[1Ptwo\n' 'onetwo\n'
	gives 'see \e[Chapter 2]\n' 'see [Chapter 2]\n'
	bytes '\e<text\e[m\n' >in
	[ "$(psm-read in | psm-ccexpand | psm-write)" = text ]
}

@test "a character set with a small letter takes none of the text after it" {
	gives '\e[m\e(bhello world\n' 'hello world\n'
}

@test "a page that is printed alone has the modes of those before it" {
	bytes '\e(Kone\e[3C\n\f[two\n\f\e(B[three\n' >in
	[ "$(psm-print --pages=2 in)" = Ätwo ]
	[ "$(psm-print --pages=1,3 in | tail -n 1)" = $'\f[three' ]
	psm-print --pages=2 -t raw in >got
	holds got '\e(K[two\r\f'
	psm-print --split='two|three' --split-name='{n}' -O out in
	[ "$(cat out/2.txt out/3.txt | xargs)" = 'Ätwo [three' ]
}

@test "a filter sees the text of a control string that never ends" {
	warns 'a\ePone\ntwo\n\e]three\nfour\n' 'two\nthree\n' '*never ends*' --grep=^t
}
