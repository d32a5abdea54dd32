# shellcheck shell=bash
# Completion for `turnstile`. The command itself knows its words, and prints them one a line.
_turnstile() {
    local word
    COMPREPLY=()
    while IFS= read -r word; do
        COMPREPLY+=("$word")
    done < <("$1" --complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -o filenames -F _turnstile turnstile
