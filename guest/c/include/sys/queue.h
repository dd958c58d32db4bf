/* Intrusive lists, as queue(7) describes them. The field names are public: programs declare these structs by hand. */
#pragma once

#include <stddef.h>

#define __QUEUE_WALK(item, first, next) for ((item) = (first); (item); (item) = (next))
/* The link that points at `item`, in a singly linked list whose first link is `start`. */
#define __QUEUE_LINK_TO(start, item, type, next)                                                                       \
  (__extension__({                                                                                                     \
    struct type **__link = (start);                                                                                    \
    while (*__link != (item)) __link = &(*__link)->next;                                                               \
    __link;                                                                                                            \
  }))
/* Each change is "splice at this link". The link is read once, because the change may alter what it names. */
#define __QUEUE_AT(link, change)                                                                                       \
  do {                                                                                                                 \
    __typeof__(link) __at = (link);                                                                                    \
    change;                                                                                                            \
  } while (0)

/* Singly linked list */

#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_HEAD_INITIALIZER(head) {NULL}
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_FIRST(head) ((head)->slh_first)
#define SLIST_NEXT(item, field) ((item)->field.sle_next)
#define SLIST_EMPTY(head) (!SLIST_FIRST(head))
#define SLIST_INIT(head) ((void)(SLIST_FIRST(head) = NULL))
#define SLIST_FOREACH(item, head, field) __QUEUE_WALK(item, SLIST_FIRST(head), SLIST_NEXT(item, field))

#define __SLIST_LINK(link, item, field) __QUEUE_AT(link, (SLIST_NEXT(item, field) = *__at, *__at = (item)))
#define __SLIST_UNLINK(link, field) __QUEUE_AT(link, *__at = SLIST_NEXT(*__at, field))
#define SLIST_INSERT_HEAD(head, item, field) __SLIST_LINK(&SLIST_FIRST(head), item, field)
#define SLIST_INSERT_AFTER(other, item, field) __SLIST_LINK(&SLIST_NEXT(other, field), item, field)
#define SLIST_REMOVE_HEAD(head, field) __SLIST_UNLINK(&SLIST_FIRST(head), field)
#define SLIST_REMOVE(head, item, type, field)                                                                          \
  __SLIST_UNLINK(__QUEUE_LINK_TO(&SLIST_FIRST(head), item, type, field.sle_next), field)

/* Singly linked queue */

#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_HEAD_INITIALIZER(head) {NULL, &(head).stqh_first}
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_FIRST(head) ((head)->stqh_first)
#define STAILQ_NEXT(item, field) ((item)->field.stqe_next)
#define STAILQ_EMPTY(head) (!STAILQ_FIRST(head))
#define STAILQ_INIT(head) ((void)(*((head)->stqh_last = &STAILQ_FIRST(head)) = NULL))
#define STAILQ_FOREACH(item, head, field) __QUEUE_WALK(item, STAILQ_FIRST(head), STAILQ_NEXT(item, field))

#define __STAILQ_LINK(head, link, item, field)                                                                         \
  __QUEUE_AT(link, if (!(STAILQ_NEXT(item, field) = *__at)) (head)->stqh_last = &STAILQ_NEXT(item, field);             \
             *__at = (item))
#define __STAILQ_UNLINK(head, link, field)                                                                             \
  __QUEUE_AT(link, if (!(*__at = STAILQ_NEXT(*__at, field))) (head)->stqh_last = __at)
#define STAILQ_INSERT_HEAD(head, item, field) __STAILQ_LINK(head, &STAILQ_FIRST(head), item, field)
#define STAILQ_INSERT_TAIL(head, item, field) __STAILQ_LINK(head, (head)->stqh_last, item, field)
#define STAILQ_INSERT_AFTER(head, other, item, field) __STAILQ_LINK(head, &STAILQ_NEXT(other, field), item, field)
#define STAILQ_REMOVE_HEAD(head, field) __STAILQ_UNLINK(head, &STAILQ_FIRST(head), field)
#define STAILQ_REMOVE(head, item, type, field)                                                                         \
  __STAILQ_UNLINK(head, __QUEUE_LINK_TO(&STAILQ_FIRST(head), item, type, field.stqe_next), field)
#define STAILQ_CONCAT(head, other)                                                                                     \
  __QUEUE_AT((head)->stqh_last, if ((*__at = STAILQ_FIRST(other))) (head)->stqh_last = (other)->stqh_last;             \
             STAILQ_INIT(other))

/* Doubly linked list. An item's back pointer is the address of the link that points at it. */

#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_HEAD_INITIALIZER(head) {NULL}
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_FIRST(head) ((head)->lh_first)
#define LIST_NEXT(item, field) ((item)->field.le_next)
#define LIST_EMPTY(head) (!LIST_FIRST(head))
#define LIST_INIT(head) ((void)(LIST_FIRST(head) = NULL))
#define LIST_FOREACH(item, head, field) __QUEUE_WALK(item, LIST_FIRST(head), LIST_NEXT(item, field))

#define __LIST_LINK(link, item, field)                                                                                 \
  __QUEUE_AT(link, if ((LIST_NEXT(item, field) = *__at)) (*__at)->field.le_prev = &LIST_NEXT(item, field);             \
             (item)->field.le_prev = __at; *__at = (item))
#define LIST_INSERT_HEAD(head, item, field) __LIST_LINK(&LIST_FIRST(head), item, field)
#define LIST_INSERT_AFTER(other, item, field) __LIST_LINK(&LIST_NEXT(other, field), item, field)
#define LIST_INSERT_BEFORE(other, item, field) __LIST_LINK((other)->field.le_prev, item, field)
#define LIST_REMOVE(item, field)                                                                                       \
  __QUEUE_AT((item)->field.le_prev, if ((*__at = LIST_NEXT(item, field))) (*__at)->field.le_prev = __at)

/* Doubly linked queue. A head has the layout of an entry, which is how to step backwards. */

#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_HEAD_INITIALIZER(head) {NULL, &(head).tqh_first}
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_FIRST(head) ((head)->tqh_first)
#define TAILQ_NEXT(item, field) ((item)->field.tqe_next)
#define __TAILQ_OWNER(link, name) (*((struct name *)(link))->tqh_last)
#define TAILQ_LAST(head, name) __TAILQ_OWNER((head)->tqh_last, name)
#define TAILQ_PREV(item, name, field) __TAILQ_OWNER((item)->field.tqe_prev, name)
#define TAILQ_EMPTY(head) (!TAILQ_FIRST(head))
#define TAILQ_INIT(head) ((void)(*((head)->tqh_last = &TAILQ_FIRST(head)) = NULL))
#define TAILQ_FOREACH(item, head, field) __QUEUE_WALK(item, TAILQ_FIRST(head), TAILQ_NEXT(item, field))
#define TAILQ_FOREACH_REVERSE(item, head, name, field)                                                                 \
  __QUEUE_WALK(item, TAILQ_LAST(head, name), TAILQ_PREV(item, name, field))

/* The back pointer of what follows the link `__at`. */
#define __TAILQ_BACK(head, field) (*(*__at ? &(*__at)->field.tqe_prev : &(head)->tqh_last))
#define __TAILQ_LINK(link, back, item, field)                                                                          \
  __QUEUE_AT(link, TAILQ_NEXT(item, field) = *__at; back = &TAILQ_NEXT(item, field); (item)->field.tqe_prev = __at;    \
             *__at = (item))
#define TAILQ_INSERT_HEAD(head, item, field) __TAILQ_LINK(&TAILQ_FIRST(head), __TAILQ_BACK(head, field), item, field)
#define TAILQ_INSERT_TAIL(head, item, field) __TAILQ_LINK((head)->tqh_last, (head)->tqh_last, item, field)
#define TAILQ_INSERT_AFTER(head, other, item, field)                                                                   \
  __TAILQ_LINK(&TAILQ_NEXT(other, field), __TAILQ_BACK(head, field), item, field)
#define TAILQ_INSERT_BEFORE(other, item, field)                                                                        \
  __TAILQ_LINK((other)->field.tqe_prev, (*__at)->field.tqe_prev, item, field)
#define TAILQ_REMOVE(head, item, field)                                                                                \
  __QUEUE_AT((item)->field.tqe_prev, *__at = TAILQ_NEXT(item, field); __TAILQ_BACK(head, field) = __at)
#define TAILQ_CONCAT(head, other, field)                                                                               \
  __QUEUE_AT((head)->tqh_last, if ((*__at = TAILQ_FIRST(other))) {                                                     \
    (*__at)->field.tqe_prev = __at;                                                                                    \
    (head)->tqh_last = (other)->tqh_last;                                                                              \
    TAILQ_INIT(other);                                                                                                 \
  })

/* Circular queue. Both ends point at the head. */

#define CIRCLEQ_HEAD(name, type) struct name { struct type *cqh_first, *cqh_last; }
#define CIRCLEQ_HEAD_INITIALIZER(head) {(void *)&(head), (void *)&(head)}
#define CIRCLEQ_ENTRY(type) struct { struct type *cqe_next, *cqe_prev; }
#define CIRCLEQ_FIRST(head) ((head)->cqh_first)
#define CIRCLEQ_LAST(head) ((head)->cqh_last)
#define CIRCLEQ_NEXT(item, field) ((item)->field.cqe_next)
#define CIRCLEQ_PREV(item, field) ((item)->field.cqe_prev)
#define __CIRCLEQ_END(head) ((__typeof__(CIRCLEQ_FIRST(head)))(void *)(head))
#define CIRCLEQ_EMPTY(head) (CIRCLEQ_FIRST(head) == __CIRCLEQ_END(head))
#define CIRCLEQ_INIT(head) ((void)(CIRCLEQ_FIRST(head) = CIRCLEQ_LAST(head) = __CIRCLEQ_END(head)))
#define CIRCLEQ_FOREACH(item, head, field)                                                                             \
  for ((item) = CIRCLEQ_FIRST(head); (item) != __CIRCLEQ_END(head); (item) = CIRCLEQ_NEXT(item, field))
#define CIRCLEQ_FOREACH_REVERSE(item, head, field)                                                                     \
  for ((item) = CIRCLEQ_LAST(head); (item) != __CIRCLEQ_END(head); (item) = CIRCLEQ_PREV(item, field))

/* The forward and the backward link of `at`, an item or the end. */
#define __CIRCLEQ_AFTER(head, at, field)                                                                               \
  (*((at) == __CIRCLEQ_END(head) ? &CIRCLEQ_FIRST(head) : &CIRCLEQ_NEXT(at, field)))
#define __CIRCLEQ_BEFORE(head, at, field)                                                                              \
  (*((at) == __CIRCLEQ_END(head) ? &CIRCLEQ_LAST(head) : &CIRCLEQ_PREV(at, field)))
#define CIRCLEQ_LOOP_NEXT(head, item, field)                                                                           \
  (CIRCLEQ_NEXT(item, field) == __CIRCLEQ_END(head) ? CIRCLEQ_FIRST(head) : CIRCLEQ_NEXT(item, field))
#define CIRCLEQ_LOOP_PREV(head, item, field)                                                                           \
  (CIRCLEQ_PREV(item, field) == __CIRCLEQ_END(head) ? CIRCLEQ_LAST(head) : CIRCLEQ_PREV(item, field))
#define CIRCLEQ_INSERT_AFTER(head, other, item, field)                                                                 \
  __QUEUE_AT(other, CIRCLEQ_PREV(item, field) = __at; CIRCLEQ_NEXT(item, field) = __CIRCLEQ_AFTER(head, __at, field);  \
             __CIRCLEQ_BEFORE(head, CIRCLEQ_NEXT(item, field), field) = __CIRCLEQ_AFTER(head, __at, field) = (item))
#define CIRCLEQ_INSERT_BEFORE(head, other, item, field)                                                                \
  CIRCLEQ_INSERT_AFTER(head, CIRCLEQ_PREV(other, field), item, field)
#define CIRCLEQ_INSERT_HEAD(head, item, field) CIRCLEQ_INSERT_AFTER(head, __CIRCLEQ_END(head), item, field)
#define CIRCLEQ_INSERT_TAIL(head, item, field) CIRCLEQ_INSERT_AFTER(head, CIRCLEQ_LAST(head), item, field)
#define CIRCLEQ_REMOVE(head, item, field)                                                                              \
  __QUEUE_AT(item, __CIRCLEQ_AFTER(head, CIRCLEQ_PREV(__at, field), field) = CIRCLEQ_NEXT(__at, field);                \
             __CIRCLEQ_BEFORE(head, CIRCLEQ_NEXT(__at, field), field) = CIRCLEQ_PREV(__at, field))
