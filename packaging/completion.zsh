#compdef turnstile
# Completion for `turnstile`. The command itself knows its words, and prints them one a line.
local -a found
found=(${(f)"$($words[1] --complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
compadd -a found || _files
