#!/usr/bin/env bash
# Usage: run-examples.sh PAGE...
# Runs the console examples of Markdown pages in the current folder, and compares what they print with the page.
# A command follows "$ " and goes on over each line that ends in a backslash. Its output runs up to the next prompt.
set -euo pipefail

passed=0 failed=0 command='' expected=''

# Runs the example that has been read from the page $1, if there is one.
run_example() {
    [[ -n $command ]] || return 0
    local printed
    # The dot keeps the line breaks at the end.
    printed=$(bash -c "$command" </dev/null 2>&1 || true; echo .)
    printed=${printed%.}
    if [[ $printed == "$expected" ]]; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        printf '%s: $ %s--- the page says\n%s--- it printed\n%s\n' "$1" "$command" "$expected" "$printed"
    fi
    command='' expected=''
}

refuse() {
    echo "$1" >&2
    exit 2
}

for page in "$@"; do
    [[ -f $page ]] || refuse "$page: no such page"
    in_block=false
    while IFS= read -r line || [[ -n $line ]]; do
        if ! $in_block; then
            [[ $line != '```console' ]] || in_block=true
        elif [[ $line == '```' ]]; then
            run_example "$page"
            in_block=false
        elif [[ $command == *$'\\\n' ]]; then
            command+=$line$'\n'
        elif [[ $line == '$ '* ]]; then
            run_example "$page"
            command=${line#'$ '}$'\n'
        else
            [[ -n $command ]] || refuse "$page: a console block must start with a command"
            expected+=$line$'\n'
        fi
    done <<<"$(<"$page")"
    ! $in_block || refuse "$page: a console block is not closed"
done

((passed + failed > 0)) || refuse "no console example was found"
echo "$passed passed, $failed failed"
((failed == 0))
