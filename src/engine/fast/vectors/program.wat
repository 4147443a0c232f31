;; Work on sixteen bytes at a time. It knows no layout, and follows the plans that plans.ts lays out in its memory.
;; `npm run generate` assembles it into program.ts.
(module
  (import "own" "memory" (memory 1))

  ;; Replaces each byte from $at to $end with its entry in a table. A vector can be looked up in only sixteen entries
  ;; at once, so the table's rows take turns. A row is its entries, and then its first index sixteen times.
  (func (export "translate") (param $rows i32) (param $rowsEnd i32) (param $at i32) (param $end i32)
    (local $units v128) (local $text v128) (local $row i32)
    (loop $vector
      (local.set $units (v128.load (local.get $at)))
      (local.set $text
        (v128.or
          (v128.or
            (v128.or
              (i8x16.swizzle (v128.load offset=0 (local.get $rows))
                (v128.xor (local.get $units) (v128.load offset=16 (local.get $rows))))
              (i8x16.swizzle (v128.load offset=32 (local.get $rows))
                (v128.xor (local.get $units) (v128.load offset=48 (local.get $rows)))))
            (v128.or
              (i8x16.swizzle (v128.load offset=64 (local.get $rows))
                (v128.xor (local.get $units) (v128.load offset=80 (local.get $rows))))
              (i8x16.swizzle (v128.load offset=96 (local.get $rows))
                (v128.xor (local.get $units) (v128.load offset=112 (local.get $rows))))))
          (i8x16.swizzle (v128.load offset=128 (local.get $rows))
            (v128.xor (local.get $units) (v128.load offset=144 (local.get $rows))))))
      ;; The first five rows have the capitals, the digits and the blank, so the rest are seldom needed.
      (if (i32.eqz (i8x16.all_true (local.get $text)))
        (then
          (local.set $row (i32.add (local.get $rows) (i32.const 160)))
          (loop $rest
            (local.set $text
              (v128.or (local.get $text)
                (i8x16.swizzle (v128.load (local.get $row))
                  (v128.xor (local.get $units) (v128.load offset=16 (local.get $row))))))
            (br_if $rest
              (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 32))) (local.get $rowsEnd))))))
      (v128.store (local.get $at) (local.get $text))
      (br_if $vector (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end)))))

  ;; Prints part of a translated record, and gives where it ended, or -1 if a field is not ordinary. Each step prints
  ;; some fixed bytes and then one vector of a field. $end leaves out trailing blanks, so the next step overwrites them.
  (func (export "print") (param $badFirst i32) (param $step i32) (param $stepsEnd i32) (param $record i32) (param $end i32) (result i32)
    (local $text v128) (local $field i32) (local $at i32) (local $to i32) (local $byteCount i32) (local $filled i32) (local $faults i32)
    (loop $next
      (local.set $byteCount (i32.load offset=48 (local.get $step)))
      (local.set $end (i32.add (local.get $end) (local.get $byteCount)))
      (local.set $field (i32.add (local.get $record) (i32.load offset=52 (local.get $step))))
      (local.set $at (i32.load offset=60 (local.get $step)))
      ;; A field's further vectors follow its first, blanks and all.
      (local.set $to (select (i32.add (local.get $to) (i32.const 16)) (local.get $end) (local.get $at)))
      (v128.store (i32.sub (local.get $to) (local.get $byteCount)) (v128.load (local.get $step)))
      (v128.store (local.get $to) (local.tee $text (v128.load (i32.add (local.get $field) (local.get $at)))))
      (local.set $filled
        (i32.and (i32.load offset=56 (local.get $step))
          (i32.xor (i8x16.bitmask (i8x16.eq (local.get $text) (v128.load offset=64 (local.get $step)))) (i32.const -1))))
      (if (local.get $filled)
        (then
          (local.set $end (i32.sub (i32.add (local.get $to) (i32.const 32)) (i32.clz (local.get $filled))))
          (local.set $faults
            (i32.or (local.get $faults)
              (i32.or
                (i32.load8_u (i32.add (local.get $badFirst) (i32.load8_u (local.get $field))))
                (i8x16.bitmask
                  (v128.or
                    (i8x16.gt_s (v128.load offset=16 (local.get $step)) (local.get $text))
                    (i8x16.gt_s (local.get $text) (v128.load offset=32 (local.get $step))))))))))
      (br_if $next (i32.lt_u (local.tee $step (i32.add (local.get $step) (i32.const 80))) (local.get $stepsEnd))))
    (select (i32.const -1) (local.get $end) (local.get $faults))))
