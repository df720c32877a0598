#!r6rs
(import (rnrs) (valley))

(define known (new-knowledge))
(display (learn (lambda () (valley (lambda (x) (max 0 (- 100 x))) known '(cons 3 (cons 4 (nil)))))))
(newline)
