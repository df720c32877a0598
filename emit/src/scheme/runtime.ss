;; @ match
;; A value of a sum or of a data type is a list: the name of its constructor, and then its fields.
(define-syntax match
  (syntax-rules ()
    ((_ subject ((tag field ...) body) ...)
     (let ((value subject))
       (case (car value)
         ((tag) (apply (lambda (field ...) body) (cdr value)))
         ...)))))

;; @ match-any
;; A value of a data type is a list: the name of its constructor, and then its fields. Each arm lists its constructors.
(define-syntax match-any
  (syntax-rules ()
    ((_ subject ((tag ...) (field ...) body) ...)
     (let ((value subject))
       (case (car value)
         ((tag ...) (apply (lambda (field ... . unread) body) (cdr value)))
         ...)))))

;; @ monus
;; Subtraction, truncated at zero.
(define (monus x y)
  (if (< x y) 0 (- x y)))

;; @ quotient0
;; Euclidean division. Division by zero gives zero.
(define (quotient0 x y)
  (if (= y 0) 0 (div x y)))

;; @ remainder0
(define (remainder0 x y)
  (if (= y 0) x (mod x y)))

;; @ divide
;; The Euclidean quotient and remainder. Division by zero leaves everything over.
(define (divide x y)
  (if (= y 0) (values 0 x) (div-and-mod x y)))

;; @ checked-expt <- fail
;; The powers of 0, 1 and -1 are small however large the exponent is. Others are refused from about 2^32 bits on.
(define (checked-expt x n)
  (let ((bits (bitwise-length (max x (- x)))))
    (if (and (<= bits 1) (< 0 n))
        (if (= (mod n 2) 0) (* x x) x)
        (if (< (expt 2 32) (* bits n)) (fail 3 "a power is too large to compute") (expt x n)))))

;; @ loop
;; Runs the body once for each index below the count. It gives the next values of the accumulators.
(define-syntax loop
  (syntax-rules ()
    ((_ (index count) ((accumulator start) ...) body)
     (let ((limit count))
       (let next ((index 0) (accumulator start) ...)
         (if (< index limit)
             (let-values (((accumulator ...) body))
               (next (+ index 1) accumulator ...))
             (values accumulator ...)))))))

;; @ search
;; The least number from the index and below the limit that passes the test, or else the limit.
(define (search index limit holds?)
  (if (< index limit)
      (if (holds? index) index (search (+ index 1) limit holds?))
      limit))

;; @ new-table
(define (new-table)
  (make-hashtable equal-hash equal?))

;; @ table-of <- new-table
;; Each row is a key, and then its value.
(define (table-of rows)
  (let ((table (new-table)))
    (for-each (lambda (row) (hashtable-set! table (reverse (cdr (reverse row))) (car (reverse row)))) rows)
    table))

;; @ remember <- new-table
;; Runs the body only if the table lacks the key.
(define (remember table key body)
  (if (not (hashtable-contains? table key))
      (hashtable-set! table key (call-with-values body list)))
  (apply values (hashtable-ref table key '())))

;; @ new-knowledge consult refute learn <- new-table
;; The counterexamples found so far, by the number of the claim and the values of x1, x2 and so on.
(define (new-knowledge)
  (new-table))

;; Gives a counterexample to the claim if one is known, and otherwise guesses that it is true.
(define (consult knowledge claim)
  (if (hashtable-contains? knowledge claim) (list 'right (hashtable-ref knowledge claim #f)) '(left)))

(define (refute knowledge claim counterexample)
  (hashtable-set! knowledge claim counterexample)
  (raise 'backtrack))

;; The learning loop: runs the round again and again, until no guess of it turns out false.
(define (learn round)
  (let ((results (guard (reason ((equal? reason 'backtrack) #f))
                   (call-with-values round list))))
    (if results (apply values results) (learn round))))

;; @ guessing <- learn
;; Runs the body. If that refutes the claim, runs the handler on the counterexample.
(define (guessing knowledge claim body handler)
  (guard (reason ((and (equal? reason 'backtrack) (hashtable-contains? knowledge claim))
                  (let ((counterexample (hashtable-ref knowledge claim #f)))
                    (hashtable-delete! knowledge claim)
                    (handler counterexample))))
    (body)))

;; @ fail
(define (fail status reason)
  (error 'hae reason status))

;; @ text
;; Strings as they are, and values in the syntax of hae.
(define (text . pieces)
  (call-with-string-output-port
    (lambda (port)
      (define (show piece)
        (if (pair? piece)
            (let next ((before "(") (fields (begin (display (symbol->string (car piece)) port) (cdr piece))))
              (if (pair? fields)
                  (begin (display before port) (show (car fields)) (next ", " (cdr fields)))
                  (if (pair? (cdr piece)) (display ")" port))))
            (if (vector? piece)
                (show (cons (string->symbol "") (vector->list piece)))
                (display (if (boolean? piece) (if piece "true" "false") piece) port))))
      (for-each show pieces))))

;; @ report remark record publish natural integer program <- fail text
;; A journal is a vector that holds what a round has to print, last first.
(define (report journal . pieces)
  (vector-set! journal 0 (cons (cons (current-output-port) pieces) (vector-ref journal 0)))
  (values))

(define (remark journal . pieces)
  (vector-set! journal 0 (cons (cons (current-error-port) pieces) (vector-ref journal 0)))
  (values))

(define (record round)
  (let ((journal (vector '())))
    (round journal)
    (reverse (vector-ref journal 0))))

(define (publish lines)
  (for-each (lambda (line) (display (text (apply text (cdr line)) "\n") (car line))) lines))

(define (natural name numeral)
  (let* ((characters (string->list numeral))
         (digits (remv #\_ characters)))
    (if (and (pair? characters)
             (not (equal? (car characters) #\_))
             (for-all (lambda (digit) (char<=? #\0 digit #\9)) digits))
        (string->number (list->string digits))
        (fail 1 (text "`" name "` must be a numeral of its sort")))))

(define (integer name numeral)
  (let ((characters (string->list numeral)))
    (if (and (pair? characters) (equal? (car characters) #\-))
        (- (natural name (list->string (cdr characters))))
        (natural name numeral))))

(define (program usage count body)
  (guard (reason ((and (who-condition? reason) (equal? (condition-who reason) 'hae))
                  (display (text "error: " (condition-message reason) "\n") (current-error-port))
                  (exit (car (condition-irritants reason)))))
    (let ((arguments (cdr (command-line))))
      (if (= (length arguments) count) (apply body arguments) (fail 2 usage)))))

;; @ parse-argument read-data read-numeral value-of-nat value-of-int value-of-bool <- program
;; An argument as it is written: a word, and then what follows it in parentheses. The word of a tuple is empty.
(define (parse-argument name argument)
  (define rest (string->list argument))
  (define (garbled)
    (fail 1 (text "`" name "` is not written as a value: look at its brackets and commas")))
  (define (at? test)
    (and (pair? rest) (test (car rest))))
  (define (skip-spaces!)
    (if (at? char-whitespace?) (begin (set! rest (cdr rest)) (skip-spaces!))))
  (define (pass! mark)
    (skip-spaces!)
    (and (at? (lambda (next) (equal? next mark))) (begin (set! rest (cdr rest)) #t)))
  (define (letter? next)
    (and (not (char-whitespace? next)) (for-all (lambda (mark) (not (equal? next mark))) (string->list "()[],"))))
  (define (word letters)
    (if (at? letter?)
        (let ((next (car rest))) (set! rest (cdr rest)) (word (cons next letters)))
        (if (pair? letters) (list->string (reverse letters)) (garbled))))
  (define (items closing)
    (let ((first (value)))
      (if (pass! #\,) (cons first (items closing)) (if (pass! closing) (list first) (garbled)))))
  (define (chain parts)
    (if (pair? parts) (list "cons" (car parts) (chain (cdr parts))) (list "nil")))
  (define (value)
    (if (pass! #\[)
        (chain (if (pass! #\]) '() (items #\])))
        (if (pass! #\()
            (let ((parts (items #\)))) (if (pair? (cdr parts)) (cons "" parts) (car parts)))
            (let ((head (word '()))) (cons head (if (pass! #\() (items #\)) '()))))))
  (let ((whole (value)))
    (skip-spaces!)
    (if (pair? rest) (garbled) whole)))

;; Each constructor is its word, its tag or else false for a tuple, and a reader for each field.
(define (read-data name written sort . constructors)
  (define (fields readers parts)
    (if (pair? parts) (cons ((car readers) name (car parts)) (fields (cdr readers) (cdr parts))) '()))
  (define (holes parts)
    (if (pair? parts) (cons "_" (holes (cdr parts))) '()))
  (if (pair? constructors)
      (let ((word (car (car constructors))) (tag (car (cdr (car constructors)))) (readers (cdr (cdr (car constructors)))))
        (if (and (equal? word (car written)) (= (length readers) (length (cdr written))))
            (if tag (cons tag (fields readers (cdr written))) (list->vector (fields readers (cdr written))))
            (apply read-data name written sort (cdr constructors))))
      (fail 1 (text "`" (cons (string->symbol (car written)) (holes (cdr written))) "` in `" name
                    "` is not a value of `" sort "`"))))

(define (read-numeral name written sort reader)
  (if (pair? (cdr written)) (read-data name written sort) (reader (text (car written) "` in `" name) (car written))))

(define (value-of-nat name written)
  (read-numeral name written "Nat" natural))

(define (value-of-int name written)
  (read-numeral name written "Int" integer))

(define (value-of-bool name written)
  (equal? (read-data name written "Bool" '("true" true) '("false" false)) '(true)))
