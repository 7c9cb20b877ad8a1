#!/usr/bin/env bats
# Input that never ends, and what follows a commit.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

# feeding COMMAND...: it reads what is written to descriptor 7.
feeding() {
	rm -f feed
	mkfifo feed
	exec 7<>feed
	background "$@" <feed 7>&-
}

@test "--idle commits each document while the input stays open, and replaces none from an earlier run" {
	for tools in 'psm-print --idle=0.2 -O out' 'psm-read --idle=0.2 | psm-ccexpand | psm-write -O out'; do
		rm -rf out
		for round in '' 3; do
			feeding sh -c "$tools"
			echo one >&7
			eventually test -e "out/stdin${round:+.3}.txt"
			bytes '\f\377' >&7
			sleep 0.5
			echo two >&7
			eventually test -e out/stdin.$((${round:-1} + 1)).txt
			exec 7>&-
			wait "$pid"
		done
		[ "$(cat out/stdin{,.2,.3,.4}.txt | xargs)" = 'one two one two' ]
		[ "$(find out -type f | wc -l)" = 4 ]
	done
}

@test "under --idle -o is numbered too, and a printer gets a job for each pause" {
	echo old >all.pdf
	{ echo one && sleep 0.7 && echo two; } | psm-print --idle=0.2 -o all.pdf
	holds all.pdf 'old\n'
	[ "$(pdftotext all.2.pdf - | head -n 1) $(pdftotext all.3.pdf - | head -n 1)" = 'one two' ]
	touch port
	{ echo one && eventually grep -q $'\f' port && echo two; } | psm-print --idle=0.2 -d port
	fails 64 'reads the input twice' psm-print --idle=1 --copies=2 /dev/null
}

@test "under --idle TERM commits what has come" {
	feeding psm-print --idle=100 --split='NO (\d)' -O out
	bytes 'NO 1\n\fNO 2\nhalf' >&7
	eventually test -d out
	sleep 0.3
	kill "$pid"
	wait "$pid" || [ $? = 143 ]
	holds out/1.txt 'NO 1\n'
	holds out/2.txt 'NO 2\nhalf\n'
}

@test "--after gets each committed path as an argument, and its failure costs no file" {
	name='-a $(touch hit) b'
	echo text >"./$name"
	echo more >second
	psm-print -O -out --after='cat "$1" - >>log' -- "$name" second <<<input
	holds log 'text\nmore\n'
	[ ! -e hit ]
	fails 70 'out/second.txt: the --after command has failed with status 3' psm-print -O out --after='exit 3' second ./-a*
	[ "$(cat out/* | xargs)" = 'text more' ]
	psm-print -o out/second.txt --if-exists=number --after='echo "$1" >log' second
	holds log 'out/second.2.txt\n'
	fails 66 none psm-print -o failed --after='touch hit' second none
	[ ! -e hit ]
	warns 'x\n' 'x\n' '*--after has no effect*' --after=false
}

@test "the manual's lines for --after hand the PDF to lp and to mail" {
	cp "$SOURCE/examples/ORBIT.LIS" REPORT.LIS
	mkdir bin
	bytes '#!/bin/sh\necho "${0##*/}" "$@" >>log\n' | tee bin/lp >bin/mail
	chmod +x bin/*
	grep '^psm-print.*--after=' "$SOURCE/man/psm-write.1" | PATH=$PWD/bin:$PATH sh -e
	holds log 'lp archive/REPORT.LIS.pdf\nmail -s Report -A r.pdf ops\n'
}

@test "psm-spool runs a failed --after again, and does not convert again" {
	mkdir in
	bytes 'NO 1\n\fNO 2\n' >in/R
	spool=(psm-spool --settle=0 --split='NO (\d)' -O out --after='echo "$1" >>log; grep -q 1 "$1" || test -e mended' in)
	fails 70 'out/R/2.txt: the --after command has failed' "${spool[@]}"
	echo kept >>out/R/2.txt
	touch mended
	"${spool[@]}"
	holds log 'out/R/1.txt\nout/R/2.txt\nout/R/2.txt\n'
	holds out/R/2.txt 'NO 2\nkept\n'
	[ "$(find in -mindepth 1 -print0 | xargs -0)" = 'in/done in/done/R' ]
}

# prints TEXT: has the emulator run a channel program at 300 hex that writes a line and skips to channel 1.
prints() {
	local hex
	hex=$(printf %-48s "$1" | ebcdic | od -An -v -tx1 | tr -d ' \n')
	printf '%s\n' "r 400=${hex:0:48}" "r 418=${hex:48}" "r 300=09000400600000308B00040020000001" restart 'pause 1'
}

@test "the README's line for Hercules makes a PDF for each job of a real sockdev printer" {
	listen take out
	stop_started
	printf '%s\n' 'ARCHMODE S/370' 'MAINSIZE 2' 'NUMCPU 1' "000E 1403 127.0.0.1:$port sockdev" >machine
	{
		# The restart PSW, the CAW, then SIO, TIO until it is done, and a PSW that waits.
		printf '%s\n' 'pause 3' 'r 0=0000000000000200' 'r 48=00000300' 'r 218=0002000000000000' \
			'r 200=9C00000E9D00000E4770020482000218'
		prints '****A  START  JOB   13  FIRST'
		prints 'TEXT OF THE FIRST'
		prints '****A  START  JOB   14  SECOND'
		echo 'pause 100'
	} >commands
	HERCULES_RC=commands background hercules -d -f machine >log 2>&1 </dev/null
	eventually grep -qi "bound to socket" log
	line=$(sed -n "s/^ *nc hercules 1403/nc -d 127.0.0.1 $port/p" "$SOURCE/README.md")
	background sh -c "${line/--idle=2/--idle=3}"
	eventually test -e jobs/SECOND-JOB14.pdf
	pdftotext jobs/FIRST-JOB13.pdf - | grep 'TEXT OF THE FIRST'
	kill -0 "$pid"
}

@test "an --after command that outlasts --idle gets a warning" {
	fails 0 'a pause may have been missed' psm-print --idle=0.1 --after='sleep 0.3' -O out <(echo one)
}
