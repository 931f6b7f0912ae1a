;; Finds where one of some windows of six bytes may start, sixteen places at a time, as the Teddy algorithm of Hyperscan
;; does. Only the low four bits of a byte count, so case is ignored for nothing.
;;
;; The memory starts with six tables of sixteen bytes, one for each place in a window. In a table, the entry for four
;; bits has a bit set for each of eight groups of windows in which a window has those four bits at that place.
(module
  (memory (export "memory") 3)

  ;; Gives the first such place from $at on. If none is before $end, the result is $end or more.
  (func (export "next") (param $at i32) (param $end i32) (result i32)
    (local $lowBits v128) (local $groups v128)
    (local $table0 v128) (local $table1 v128) (local $table2 v128)
    (local $table3 v128) (local $table4 v128) (local $table5 v128)
    (local.set $table0 (v128.load (i32.const 0)))
    (local.set $table1 (v128.load (i32.const 16)))
    (local.set $table2 (v128.load (i32.const 32)))
    (local.set $table3 (v128.load (i32.const 48)))
    (local.set $table4 (v128.load (i32.const 64)))
    (local.set $table5 (v128.load (i32.const 80)))
    ;; Sixteen times 15. As a constant, the engine would build it anew in each round.
    (local.set $lowBits (v128.load (i32.const 96)))
    (loop $round
      (i8x16.swizzle (local.get $table0) (v128.and (v128.load offset=0 (local.get $at)) (local.get $lowBits)))
      (i8x16.swizzle (local.get $table1) (v128.and (v128.load offset=1 (local.get $at)) (local.get $lowBits)))
      v128.and
      (i8x16.swizzle (local.get $table2) (v128.and (v128.load offset=2 (local.get $at)) (local.get $lowBits)))
      v128.and
      (i8x16.swizzle (local.get $table3) (v128.and (v128.load offset=3 (local.get $at)) (local.get $lowBits)))
      v128.and
      (i8x16.swizzle (local.get $table4) (v128.and (v128.load offset=4 (local.get $at)) (local.get $lowBits)))
      v128.and
      (i8x16.swizzle (local.get $table5) (v128.and (v128.load offset=5 (local.get $at)) (local.get $lowBits)))
      v128.and
      local.set $groups
      (if (v128.any_true (local.get $groups))
        (then
          (return
            (i32.add
              (local.get $at)
              (i32.ctz (i8x16.bitmask (i8x16.ne (local.get $groups) (v128.const i64x2 0 0))))))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $round (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $end)))
