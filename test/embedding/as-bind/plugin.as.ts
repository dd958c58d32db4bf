// Built with as-bind and AssemblyScript 0.19. The host rings the eventfd at 3, and hears the answers at 4.
import * as os from "wakefd/guest/assemblyscript";

declare function translate(word: string): string;

const BELL = 3;
const ANSWERS = 4;

export function greet(name: string, milliseconds: i32): string {
  const epoll = os.check(os.epoll_create1(0));
  const events = new os.EpollEvents(1);
  os.check(os.epoll_ctl(epoll, os.EPOLL_CTL_ADD, BELL, new os.EpollEvent(os.EPOLLIN, BELL)));
  const wasRung = os.check(os.epoll_wait(epoll, events, milliseconds)) == 1;
  os.close(epoll);
  if (!wasRung) return `nobody rang for ${name}`;
  const rings = os.readCount(i32(events.data(0)));
  os.writeCount(ANSWERS);
  return `${translate("hello")}, ${name}: ${rings} rings`;
}
