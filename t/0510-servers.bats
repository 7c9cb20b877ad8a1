#!/usr/bin/env bats
# Real print servers, each started for its test on loopback.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

SERVERBIN=$(cups-config --serverbin)
PATH=$PATH:/usr/sbin

free_port() {
	listen off
	kill "$pid"
	wait "$pid" || true
}

answers() {
	ipptool -q -T 2 "$1" get-printer-attributes.test 2>/dev/null
}

# start_ipp FORMATS
start_ipp() {
	mkdir spool
	background dbus-daemon --session --nofork --address="unix:path=$PWD/bus"
	eventually test -S bus
	free_port
	uri=ipp://localhost:$port/ipp/print
	DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/bus background ippeveprinter -r off -n localhost -p "$port" -d spool -k -c /bin/true -f "$1" test 2>ipp.log
	eventually answers "$uri"
}

# As root, cupsd runs its filters as lp, which must be able to reach them.
cups_files() {
	root=$(mktemp -d /tmp/psm-cups.XXXXXX)
	mkdir -p "$root"/{bin/filter,bin/backend,data/mime,spool/tmp,state,cache}
	ln -s "$SERVERBIN/daemon" "$root/bin/"
	cp "$BUILD/lib/cups/filter/psmtopdf" "$root/bin/filter/"
	cp "$SOURCE"/cups/psmtools.* "$root/data/mime/"
	bytes 'application/pdf string(0,%%PDF)\ntext/plain printable(0,1024)\napplication/vnd.cups-raw\napplication/octet-stream\n' >"$root/data/mime/mime.types"
	echo 'text/plain application/vnd.cups-raw 0 -' >"$root/data/mime/raw.convs"
	bytes "#!/bin/sh\\ncat \${6:+\"\$6\"} >$root/state/new && mv $root/state/new $root/state/job\\n" >"$root/bin/backend/keep"
	cat >"$root/test.ppd" <<'PPD'
*PPD-Adobe: "4.3"
*FormatVersion: "4.3"
*ModelName: "Test"
*NickName: "Test"
*cupsFilter2: "application/pdf application/pdf 0 -"
*OpenUI *PageSize: PickOne
*DefaultPageSize: A4
*PageSize A4: ""
*CloseUI: *PageSize
*ImageableArea A4: "0 0 595 842"
*PaperDimension A4: "595 842"
PPD
	for setting in ServerRoot: ServerBin:bin DataDir:data RequestRoot:spool TempDir:spool/tmp StateDir:state CacheDir:cache \
		ErrorLog:error_log AccessLog:access_log PageLog:page_log Printcap:printcap; do
		echo "${setting%:*} $root/${setting#*:}"
	done >"$root/cups-files.conf"
	chmod -R a+rX "$root" && chmod 755 "$root/bin/backend/keep"
}

start_cups() {
	cups_files
	export CUPS_SERVER=$root/socket
	bytes "Listen $CUPS_SERVER\\nBrowsing No\\nWebInterface No\\n<Policy default>\\n<Limit All>\\nOrder deny,allow\\n</Limit>\\nJobPrivateValues none\\n</Policy>\\n" >"$root/cupsd.conf"
	DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/no-bus background cupsd -f -c "$root/cupsd.conf" -s "$root/cups-files.conf"
	eventually lpadmin -p office -E -v keep:/ -P "$root/test.ppd" 2>/dev/null
	chmod 777 "$root/state"
}

teardown() {
	stop_started
	[ -z "${root-}" ] || { tail "$root/error_log" 2>/dev/null; rm -rf "$root"; }
}

@test "an IPP printer gets PDF, under the job's name" {
	start_ipp application/pdf
	psm-print -d "$uri" --name=orbits "$SOURCE/examples/ORBIT.LIS"
	eventually test -s spool/1-orbits.pdf
	psm-print -t pdf --name=orbits "$SOURCE/examples/ORBIT.LIS" | cmp - spool/1-orbits.pdf
}

@test "an IPP printer that does not list PDF needs --to" {
	start_ipp text/plain
	echo text >a
	fails 74 'does not take PDF; choose --to' psm-print -d "$uri" a
	psm-print -d "$uri" --to=text a
	eventually grep -rqx text spool
}

@test "a document that an IPP printer refuses is an error" {
	start_ipp text/plain
	fails 74 'the document is refused' psm-print -d "$uri" --to=pdf /dev/null
}

@test "a CUPS queue gets the job, and none that has failed upstream" {
	start_cups
	echo text >a
	fails 66 missing shell 'psm-read a missing | psm-write -d cups:office'
	[ -z "$(lpstat -W all -o)" ]
	psm-print -d cups:office a
	eventually test -e "$root/state/job"
	[ "$(pdftotext "$root/state/job" - | head -n 1)" = text ]
}

@test "an unknown CUPS queue is an error, and one that refuses jobs gives 75" {
	start_cups
	fails 73 'no such queue' psm-print -d cups:other /dev/null
	cupsreject office
	fails 75 'the job is refused' psm-print -d cups:office /dev/null
}

@test "a job gets the options that are saved for its queue and instance, and then its own" {
	start_cups
	# Root's saved options are the system's.
	export CUPS_SERVERROOT=$PWD/.cups
	mkdir .cups
	bytes 'Dest office/duplex sides=two-sided-long-edge number-up=2\n' >.cups/lpoptions
	echo text | psm-print -d cups:office/duplex --job-option=number-up=4
	ipptool -tv "ipp://${CUPS_SERVER//\//%2F}/jobs/1" get-job-attributes.test >job
	grep 'sides .*= two-sided-long-edge' job
	grep 'number-up .*= 4' job
}

@test "the CUPS filter takes no and off for a switch, and the queue's own paper" {
	filter=$BUILD/lib/cups/filter/psmtopdf
	bytes '*PPD-Adobe: "4.3"\n*DefaultPageSize: Legal\n' >queue.ppd
	for pair in psm-flag=no:1 psm-flag=off:1 nopsm-flag:1 psm-flag=yes:2 psm-flag:2; do
		echo text | PPD=queue.ppd "$filter" 1 user title 1 "${pair%:*}" >out.pdf
		[[ $(pdfinfo out.pdf) == *"Pages:           ${pair#*:}"*'612 x 1008'* ]]
	done
	fails 1 'psm-flag is yes or no' "$filter" 1 user title 1 psm-flag=maybe /dev/null
}

@test "an LPD server gets the job, and no name can add a line to its control file" {
	start_cups
	listen run "$SERVERBIN/daemon/cups-lpd" -n
	echo text >a
	fails 75 'refused the queue' psm-print -d "lpd://127.0.0.1:$port/other" a
	fails 66 missing psm-print -d "lpd://127.0.0.1:$port/office" a missing
	psm-print -d "lpd://127.0.0.1:$port/office" --user=me --name=$'x\nPother' a
	eventually test -e "$root/state/job"
	holds "$root/state/job" 'text\r\f'
	[[ $(lpstat -W all -o) == 'office-1 '*' me '* ]]
}

@test "lp prints FORTRAN and VMS files on any queue through the filter" {
	start_cups
	lp -d office -o document-format=text/x-fortran -o psm-paper=fanfold "$SOURCE/examples/ORBIT.LIS"
	eventually test -e "$root/state/job"
	pdfinfo "$root/state/job" | grep -E '^Page size: +1071 x 792'
	rm "$root/state/job"
	listing 2 prn | lp -d office
	eventually test -e "$root/state/job"
	pdfinfo "$root/state/job" | grep -E '^Pages: +2$'
}

@test "cupsfilter runs the filter, whose types take no ordinary text" {
	cups_files
	bytes '1a\n1b\n' >in
	cupsfilter -c "$root/cups-files.conf" -i text/x-fortran -m application/pdf in >out.pdf
	pdfinfo out.pdf | grep -E '^Pages: +2$'
	run ! cupsfilter -c "$root/cups-files.conf" -m application/pdf in
}

@test "the CUPS filter fails with 1 and one line, and takes no option that runs anything" {
	filter=$BUILD/lib/cups/filter/psmtopdf
	fails 1 'ERROR: a\x0Ab: cannot open' "$filter" 1 user title 1 '' $'a\nb'
	echo text | "$filter" 1 user title 1 "psm-exec='touch ran' psm-output=ran" >out.pdf
	[[ -s out.pdf && ! -e ran ]]
}

@test "psm-lpd-filter is an rf= filter" {
	bytes '1a\n0b\n' | psm-lpd-filter -w132 -l66 -n user -j job -h host accounting >got
	holds got 'a\r\n\nb\r\f'
	fails 1 'No space' shell "echo ' a' | psm-lpd-filter -x0 -y0 >/dev/full"
	fails 2 executable shell "printf '\177ELF' | psm-lpd-filter"
}
