/* Answers one request on port 80 in two parts: its first line at once, and its body after a byte of input. */
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static void send_chunk(int client, const char *text, size_t size) {
  dprintf(client, "%zx\r\n%.*s\r\n", size, (int)size, text);
}

int main(void) {
  int listener = socket(AF_INET, SOCK_STREAM, 0);
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(80)};
  bind(listener, (struct sockaddr *)&address, sizeof address);
  listen(listener, 1);
  dprintf(STDOUT_FILENO, "listening\n");

  int client = accept(listener, NULL, NULL);
  char request[1024] = "";
  size_t size = 0;
  /* The body ends with a full stop. */
  do size += read(client, request + size, sizeof request - 1 - size);
  while (request[size - 1] != '.');
  const char *body = strstr(request, "\r\n\r\n") + 4;

  dprintf(client, "HTTP/1.1 201 Created\r\nServer: guest\r\nTransfer-Encoding: chunked\r\n\r\n");
  send_chunk(client, request, strcspn(request, "\r"));
  read(STDIN_FILENO, &(char){0}, 1);
  send_chunk(client, body, strlen(body));
  send_chunk(client, "", 0);
}
