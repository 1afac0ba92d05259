#!/usr/bin/env bash
# Shows that spark_search.py gives the single-machine answers, on a local Spark with two executors.
# Usage: scripts/test-spark.sh [MTGREP]. It installs PySpark under target/, and Java if there is none.
set -euo pipefail

PYSPARK_VERSION=4.3.0
checkout=$(cd "$(dirname "$0")/.." && pwd)
venv=$checkout/target/spark-venv

if (($#)); then
    mtgrep=$(realpath "$1")
else
    cargo build --locked --manifest-path "$checkout/Cargo.toml" --target-dir "$checkout/target"
    mtgrep=$checkout/target/debug/mtgrep
fi
if ! command -v java >/dev/null; then
    as_root=()
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" apt-get install --yes --no-install-recommends default-jre-headless
fi
[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
"$venv/bin/pip" install --quiet --disable-pip-version-check "pyspark==$PYSPARK_VERSION"

SPARK_HOME=$("$venv/bin/python" -c 'import pyspark; print(pyspark.__path__[0])')
export SPARK_HOME SPARK_SCALA_VERSION=2.13 PYSPARK_PYTHON=$venv/bin/python
export SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1 LC_ALL=C

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Splits of 64 KB cut the log into several, so that the lines of a key lie in different ones.
spark() {
    rm -rf history && mkdir history
    "$SPARK_HOME/bin/spark-submit" --master 'local-cluster[2,1,1024]' \
        --conf spark.driver.bindAddress=127.0.0.1 --conf spark.ui.enabled=false \
        --conf spark.cores.max=2 --conf spark.scheduler.minRegisteredResourcesRatio=1 \
        --conf spark.sql.files.maxPartitionBytes=64k --conf spark.sql.shuffle.partitions=2 \
        --conf spark.eventLog.enabled=true --conf spark.eventLog.compress=false --conf spark.eventLog.dir=history \
        "$checkout/scripts/spark_search.py" --binary "$mtgrep" "$@" 2>spark.err
}

both_executors_worked() {
    (($(grep -rh SparkListenerTaskEnd history | grep -o '"Executor ID":"[0-9]*"' | sort -u | wc -l) == 2))
}

# Jobs go through four steps, far apart in the log. Some swap two steps, and some never finish.
# A few lines have a Latin-1 letter or a Windows ending, which must come back as they were.
awk 'BEGIN {
    split("opened|read|session opened|closed", steps, "|")
    for (round = 1; round <= 4; round++) for (job = 1; job <= 2000; job++) {
        step = round
        if (job % 3 == 0 && (round == 2 || round == 3)) step = 5 - round
        if (job % 50 == 0 && round >= 3) step = 7 - round
        if (job % 70 == 0 && round == 4) continue
        text = steps[step]
        if (step == 3 && job % 4 == 0) text = "session_-opened"
        printf "job=%d user=%s: %s%s\n", job, job % 11 ? "ana" : "Ren\351", text, job % 13 ? "" : "\r"
    }
}' >whole.log
mkdir logs
head -n 5000 whole.log >logs/1.log
tail -n +5001 whole.log | gzip >logs/2.log.gz

cat >jobs.conf <<'END'
--by=job=(\d+)
--event=open=: opened
--event=read=read
--event=login=session
--event=close=closed
--tape=read
--regexp=open read login close
END

tape_search() {
    local search=(-t ' _-' 'sessionopened[ _-]*')
    "$mtgrep" "${search[@]}" whole.log >expected
    spark --input logs -- "${search[@]}" >actual
    cmp expected actual
    both_executors_worked
}

count_from_a_pattern_file() {
    printf 'daer\ndesolc\n' >patterns
    "$mtgrep" -c --any-order -f patterns whole.log >expected
    spark --input logs -- -c --any-order -f patterns >actual
    cmp expected actual
}

# Matches come in another order than on one machine, so put each on one line and sort.
sorted_matches() {
    tr '\n' '\t' | sed 's/\t--\t/\t\n/g' | sort
}

event_search() {
    "$mtgrep" --config jobs.conf whole.log | sorted_matches >expected
    spark --input logs --output matches -- --config jobs.conf
    cat matches/part-* | sorted_matches | cmp expected -
    both_executors_worked
}

stray_keys() {
    "$mtgrep" --config jobs.conf -vx --keys whole.log | sort >expected
    spark --input logs -- --config jobs.conf -vx --keys | sort | cmp expected -
}

lines_of_keys() {
    local search=(--by-field job 'session_' --not 'job=\d*8 ')
    "$mtgrep" "${search[@]}" whole.log | sorted_matches >expected
    [[ -s expected ]]
    spark --input logs -- "${search[@]}" | sorted_matches | cmp expected -
}

top_keys_of_two_parts() {
    printf '%s\n' '--by=user=(\w+)' '--and-by=job=\d*(\d)' --top=12 >top.conf
    "$mtgrep" --config top.conf closed whole.log >expected
    (($(wc -l <expected) == 12))
    spark --input logs -- --config top.conf closed | cmp expected -
}

# Each job fails twice, in a line with no stamp of its own. Every third does so within ten seconds.
ranges_and_windows() {
    mkdir timed
    awk 'BEGIN {
        for (at = 0; at < 3000; at++) {
            printf "2026-03-13 10:%02d:%02d trouble\n  job=%d failed\n", at / 60, at % 60, at
            if (at >= 20) printf "  job=%d failed\n", at - 20
            if (at >= 5 && (at - 5) % 3 == 0) printf "  job=%d failed\n", at - 5
        }
    }' >timed/1.log
    "$mtgrep" --since 10:05 --until 10:45 failed timed/1.log >expected
    spark --input timed -- --since 10:05 --until 10:45 failed | cmp expected -
    local search=(--since 10:01 --by 'job=(\d+)' --event fail=failed --keys --within 10s 'fail{2}')
    "$mtgrep" "${search[@]}" timed/1.log | sort >expected
    (($(wc -l <expected) == 979))
    spark --input timed -- "${search[@]}" | sort | cmp expected -
}

no_match_succeeds() {
    spark --input logs -- absent >actual
    [[ ! -s actual ]]
}

failed_task_fails_the_job() {
    cat >failing <<'END'
#!/bin/sh
if [ "$1" = --line-number ]; then exec grep -an ''; fi
if grep -aq '^job=1234 '; then echo 'disk on fire' >&2; exit 2; fi
echo found
END
    chmod +x failing
    if spark --binary failing --input logs -- opened >actual; then return 1; fi
    grep -q 'status 2: disk on fire' actual spark.err
    if grep -qx found actual; then return 1; fi
}

# Every split but the first starts like UTF-16.
splits_are_plain_text() {
    mkdir -p odd/older
    { seq -f 'job=%g opened' 999 && seq -f $'\xff\xfe job=%g opened' 1000 9999; } >odd/1.log
    cp odd/1.log odd/older
    spark --input odd -- -FE -c --by 'job=(\d+)' --event 'open=op.ned' open >actual
    grep -qx 9999 actual
    grep -q 'odd/older is skipped' actual spark.err
}

unmarked_utf16_fails_the_job() {
    head -n 9 whole.log | iconv -t UTF-16LE >wide.log
    if spark --input wide.log -- opened >actual; then return 1; fi
    grep -q 'wide.log is not plain text' actual spark.err
}

refuses() {
    local cause=$1 status=0
    shift
    "$PYSPARK_PYTHON" "$checkout/scripts/spark_search.py" --binary "$mtgrep" --input logs -- "$@" 2>spark.err || status=$?
    ((status == 2))
    grep -qF -- "$cause" spark.err
}

refusals_name_the_cause() {
    refuses '-n cannot' -in opened
    refuses '--idle cannot' --config jobs.conf --idle 5
    refuses '--why cannot' --config jobs.conf -vx --why=full
    refuses '--merge cannot' --merge opened
    refuses '--strays cannot' --strays
    echo --every-key >every.conf
    refuses '--every-key cannot' --config jobs.conf --config every.conf
    refuses 'needs --by' --event a=opened a
    refuses 'with --input' opened whole.log
    refuses 'status 2' '(opened'
}

passed=0 failed=0
for check in refusals_name_the_cause tape_search count_from_a_pattern_file event_search stray_keys \
    lines_of_keys top_keys_of_two_parts ranges_and_windows \
    no_match_succeeds failed_task_fails_the_job splits_are_plain_text unmarked_utf16_fails_the_job; do
    # Bash ignores -e inside a condition, so the check runs on its own and its status is read afterwards.
    set +e
    (
        set -e
        "$check"
    )
    status=$?
    set -e
    if ((status == 0)); then
        echo "ok    $check"
        passed=$((passed + 1))
    else
        echo "FAIL  $check"
        tail -n 20 spark.err || true
        failed=$((failed + 1))
    fi
done
echo "$passed passed, $failed failed"
((failed == 0))
