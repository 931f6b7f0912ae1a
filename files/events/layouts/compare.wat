;; Finds which known layout a line of JSON has, and which of its values differ from the last line with that layout.
;; kernel.ts describes the memory, and the steps and layouts in it.
(module
  (memory (export "memory") 80)

  (func $areSame (param $left i32) (param $right i32) (param $length i32) (result i32)
    (local $differing i32)
    (loop $round
      (local.set $differing (i8x16.bitmask (i8x16.ne (v128.load (local.get $left)) (v128.load (local.get $right)))))
      (if (local.get $differing) (then (return (i32.ge_s (i32.ctz (local.get $differing)) (local.get $length)))))
      (local.set $left (i32.add (local.get $left) (i32.const 16)))
      (local.set $right (i32.add (local.get $right) (i32.const 16)))
      (br_if $round (i32.gt_s (local.tee $length (i32.sub (local.get $length) (i32.const 16))) (i32.const 0))))
    (i32.const 1))

  ;; Gives the place of the first quote that is not escaped. If none is before $end, the result is $end or more.
  (func $endOfString (param $at i32) (param $end i32) (result i32)
    (local $quotes i32) (local $before i32)
    (loop $round
      (local.set $quotes (i8x16.bitmask (i8x16.eq (v128.load (local.get $at)) (i8x16.splat (i32.const 0x22)))))
      (if (local.get $quotes)
        (then
          (local.set $before (local.tee $at (i32.add (local.get $at) (i32.ctz (local.get $quotes)))))
          (loop $backslashes
            (local.set $before (i32.sub (local.get $before) (i32.const 1)))
            (br_if $backslashes (i32.eq (i32.load8_u (local.get $before)) (i32.const 0x5c))))
          (if (i32.and (i32.sub (local.get $at) (local.get $before)) (i32.const 1)) (then (return (local.get $at))))
          (local.set $at (i32.add (local.get $at) (i32.const 1))))
        (else (local.set $at (i32.add (local.get $at) (i32.const 16)))))
      (br_if $round (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $end))

  ;; A word is a number, true, false or null. This passes over letters, and the characters from + to 9 but the comma.
  (func $endOfWord (param $at i32) (result i32)
    (local $byte i32)
    (loop $round
      (local.set $byte (i32.load8_u (local.get $at)))
      (if
        (i32.or
          (i32.and
            (i32.lt_u (i32.sub (local.get $byte) (i32.const 0x2b)) (i32.const 15))
            (i32.ne (local.get $byte) (i32.const 0x2c)))
          (i32.lt_u (i32.sub (i32.or (local.get $byte) (i32.const 0x20)) (i32.const 0x61)) (i32.const 26)))
        (then
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br $round))))
    (local.get $at))

  ;; Goes down the steps and notes the span of each value. Gives the line's layout, or 0.
  (func (export "findLayout") (param $step i32) (param $start i32) (param $end i32) (result i32)
    (local $at i32) (local $span i32) (local $value i32) (local $valueEnd i32) (local $kind i32)
    (local.set $at (local.get $start))
    (loop $round
      (if (i32.eqz (local.get $step)) (then (return (i32.const 0))))
      (block $misfit
        (local.set $value (i32.add (local.get $at) (i32.load offset=12 (local.get $step))))
        (br_if $misfit (i32.gt_u (local.get $value) (local.get $end)))
        (br_if $misfit
          (i32.eqz
            (call $areSame
              (local.get $at)
              (i32.add (local.get $step) (i32.const 16))
              (i32.load offset=12 (local.get $step)))))
        (local.set $kind (i32.load offset=8 (local.get $step)))
        (if (i32.eqz (local.get $kind))
          (then
            (br_if $misfit (i32.ne (local.get $value) (local.get $end)))
            (return (i32.load (local.get $step)))))
        (if (i32.eq (local.get $kind) (i32.const 1))
          (then (local.set $valueEnd (call $endOfString (local.get $value) (local.get $end))))
          (else
            (local.set $valueEnd (call $endOfWord (local.get $value)))
            (br_if $misfit (i32.eq (local.get $valueEnd) (local.get $value)))))
        (i32.store16 (local.get $span) (i32.sub (local.get $value) (local.get $start)))
        (i32.store16 offset=2 (local.get $span) (i32.sub (local.get $valueEnd) (local.get $value)))
        (local.set $span (i32.add (local.get $span) (i32.const 4)))
        (local.set $at (local.get $valueEnd))
        (local.set $step (i32.load (local.get $step)))
        (br $round))
      (local.set $step (i32.load offset=4 (local.get $step)))
      (br $round))
    unreachable)

  ;; Copies a value without its escapes, and gives the end of the copy. Gives 0 for what it cannot: a control
  ;; character, a byte past ASCII, \u, or an escape that JSON lacks.
  (func $unescape (param $at i32) (param $end i32) (param $to i32) (result i32)
    (local $bytes v128) (local $plain i32) (local $byte i32)
    (loop $round
      (v128.store (local.get $to) (local.tee $bytes (v128.load (local.get $at))))
      (local.set $plain
        (i32.ctz
          (i32.or
            (i32.const 0x10000)
            (i8x16.bitmask
              (v128.or
                (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0x5c)))
                (i8x16.lt_s (local.get $bytes) (i8x16.splat (i32.const 0x20))))))))
      (if (i32.ge_u (i32.add (local.get $at) (local.get $plain)) (local.get $end))
        (then (return (i32.add (local.get $to) (i32.sub (local.get $end) (local.get $at))))))
      (local.set $at (i32.add (local.get $at) (local.get $plain)))
      (local.set $to (i32.add (local.get $to) (local.get $plain)))
      (br_if $round (i32.eq (local.get $plain) (i32.const 16)))
      (if (i32.ne (i32.load8_u (local.get $at)) (i32.const 0x5c)) (then (return (i32.const 0))))
      (local.set $byte (i32.load8_u offset=4096 (i32.load8_u offset=1 (local.get $at))))
      (if (i32.eqz (local.get $byte)) (then (return (i32.const 0))))
      (i32.store8 (local.get $to) (local.get $byte))
      (local.set $at (i32.add (local.get $at) (i32.const 2)))
      (local.set $to (i32.add (local.get $to) (i32.const 1)))
      (br $round))
    unreachable)

  ;; Lists the values that have changed, and makes the line its layout's last. Gives their number.
  (func (export "listChanges") (param $layout i32) (param $start i32) (param $end i32) (result i32)
    (local $spansEnd i32) (local $lastLine i32) (local $span i32) (local $lastSpan i32)
    (local $value i32) (local $length i32) (local $count i32) (local $to i32)
    (local $copyEnd i32) (local $index i32)
    (local.set $spansEnd (i32.shl (i32.load offset=4 (local.get $layout)) (i32.const 2)))
    (local.set $lastLine (i32.add (i32.add (local.get $layout) (i32.const 12)) (local.get $spansEnd)))
    (local.set $to (i32.const 8192))
    (loop $round
      (local.set $value (i32.add (local.get $start) (i32.load16_u (local.get $span))))
      (local.set $length (i32.load16_u offset=2 (local.get $span)))
      (local.set $lastSpan (i32.load offset=12 (i32.add (local.get $layout) (local.get $span))))
      (block $unchanged
        (if (i32.eq (local.get $length) (i32.shr_u (local.get $lastSpan) (i32.const 16)))
          (then
            (br_if $unchanged
              (call $areSame
                (local.get $value)
                (i32.add (local.get $lastLine) (i32.and (local.get $lastSpan) (i32.const 0xffff)))
                (local.get $length)))))
        (local.set $index (i32.shr_u (local.get $span) (i32.const 2)))
        (local.set $copyEnd
          (call $unescape (local.get $value) (i32.add (local.get $value) (local.get $length)) (local.get $to)))
        (if (local.get $copyEnd)
          (then (local.set $to (local.get $copyEnd)))
          (else (local.set $index (i32.or (local.get $index) (i32.const 0x8000)))))
        (i32.store16 offset=2048 (i32.shl (local.get $count) (i32.const 2)) (local.get $index))
        (i32.store16 offset=2050 (i32.shl (local.get $count) (i32.const 2)) (i32.sub (local.get $to) (i32.const 8192)))
        (local.set $count (i32.add (local.get $count) (i32.const 1))))
      (br_if $round (i32.lt_u (local.tee $span (i32.add (local.get $span) (i32.const 4))) (local.get $spansEnd))))
    (memory.copy (i32.add (local.get $layout) (i32.const 12)) (i32.const 0) (local.get $spansEnd))
    (memory.copy (local.get $lastLine) (local.get $start) (i32.sub (local.get $end) (local.get $start)))
    (local.get $count)))
