/* What C cannot say: the two globals that describe the data stack. See stack.h. */

  .globaltype __stack_pointer, i32

  .globl __wakefd_stack_limit
  .globaltype __wakefd_stack_limit, i32
__wakefd_stack_limit:

  .section .text.__wakefd_get_stack_pointer,"",@
  .globl __wakefd_get_stack_pointer
__wakefd_get_stack_pointer:
  .functype __wakefd_get_stack_pointer () -> (i32)
  global.get __stack_pointer
  end_function

  .section .text.__wakefd_get_stack_limit,"",@
  .globl __wakefd_get_stack_limit
__wakefd_get_stack_limit:
  .functype __wakefd_get_stack_limit () -> (i32)
  global.get __wakefd_stack_limit
  end_function

  .section .text.__wakefd_set_stack_limit,"",@
  .globl __wakefd_set_stack_limit
__wakefd_set_stack_limit:
  .functype __wakefd_set_stack_limit (i32) -> ()
  local.get 0
  global.set __wakefd_stack_limit
  end_function

/* The limit moves first both ways, because each move of the pointer is checked against it. */
  .section .text.__wakefd_call_on_stack,"",@
  .globl __wakefd_call_on_stack
__wakefd_call_on_stack:
  .functype __wakefd_call_on_stack (i32, i32, i32, i32) -> ()
  .local i32, i32
  global.get __stack_pointer
  local.set 4
  global.get __wakefd_stack_limit
  local.set 5
  local.get 3
  global.set __wakefd_stack_limit
  local.get 2
  global.set __stack_pointer
  local.get 1
  local.get 0
  call_indirect (i32) -> ()
  local.get 5
  global.set __wakefd_stack_limit
  local.get 4
  global.set __stack_pointer
  end_function

  .section .text.__wakefd_call,"",@
  .globl __wakefd_call
__wakefd_call:
  .functype __wakefd_call (i32, i32, i32, i32) -> (i32)
  local.get 1
  local.get 2
  local.get 3
  local.get 0
  call_indirect (i32, i32, i32) -> (i32)
  end_function
