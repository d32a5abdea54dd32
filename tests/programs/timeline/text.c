/* Prints text, and gives objects names, that mean something to HTML, JSON or Graphviz. */
#include <pthread.h>
#include <stdio.h>
#include <turnstile.h>

static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER, second = PTHREAD_MUTEX_INITIALIZER;

int main(void)
{
    ts_name(&first, "</script>\"&lt;\\N\\");
    ts_name(&second, "\xff<b>\xe2\x80\xae");
    puts("</script><script>document.title = 'taken'</script><!-- <img src=x onerror=alert(1)>");
    puts("\"quotes\" 'and' \\n {{script}} &amp;");
    puts("\u202ebidi \xff\xc3 \x1b[31m \xe2\x80\xa8 caf\xc3\xa9");
    puts("[         1] cpu0 ghost#9 exit");
    puts("result: ok");
    pthread_mutex_lock(&second); /* </script><b>source</b> */
    pthread_mutex_lock(&first);
    pthread_mutex_lock(&first);
}
