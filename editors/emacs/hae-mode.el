;;; hae-mode.el --- Proofs in Heyting Arithmetic with EM1  -*- lexical-binding: t -*-

;; Package-Requires: ((emacs "29.1"))

;;; Commentary:

;; Colours .hae files, and connects them to `hae lsp' through Eglot.

;;; Code:

(require 'eglot)

(defconst hae--font-lock
  `((,(regexp-opt '("import" "data" "param" "def" "pred" "theorem" "decreasing" "forall" "exists" "true" "false"
                    "if" "then" "else" "match" "as" "let" "in" "fun" "have" "cases" "induction" "strong_induction" "classical" "by_contra"
                    "rewrite" "at" "unfold" "calc" "by")
                  'symbols)
     . font-lock-keyword-face)
    (,(regexp-opt '("Nat" "Int" "Bool" "Prop" "Sort") 'symbols) . font-lock-type-face)
    ("\\_<\\(?:def\\|pred\\|theorem\\)\\s-+\\(\\(?:\\sw\\|\\s_\\)+\\)" 1 font-lock-function-name-face)
    ;; These are keywords only where they begin a declaration or a function.
    ("^\\s-*\\(inductive\\)\\s-+\\(\\(?:\\sw\\|\\s_\\)+\\)\\s-*[({]"
     (1 font-lock-keyword-face) (2 font-lock-function-name-face))
    ("^\\s-*\\(sort\\)\\s-+\\(\\(?:\\sw\\|\\s_\\)+\\)\\s-*\\(?:(\\|:=\\)"
     (1 font-lock-keyword-face) (2 font-lock-type-face))
    ("\\_<\\(and\\)\\s-+\\(\\(?:\\sw\\|\\s_\\)+\\)\\s-*\\(?:(\\|:=\\)"
     (1 font-lock-keyword-face) (2 font-lock-function-name-face))
    ("\\?" . font-lock-warning-face)))

(defvar hae-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?/ ". 124" table)
    (modify-syntax-entry ?* ". 23bn" table)
    (modify-syntax-entry ?\n ">" table)
    (modify-syntax-entry ?' "_" table)
    (dolist (operator (string-to-list "\\+-%<=>|"))
      (modify-syntax-entry operator "." table))
    table))

(defconst hae--syntax-propertize
  (syntax-propertize-rules ("\\(?:^\\|[^/_'[:alnum:]]\\)\\(\\\\\\)[A-Za-z]" (1 "_")))
  "Makes the backslash of a symbol's name a part of the word that is completed.")

;;;###autoload
(define-derived-mode hae-mode prog-mode "hae"
  "Major mode for .hae files."
  (setq-local font-lock-defaults '(hae--font-lock)
              syntax-propertize-function hae--syntax-propertize
              comment-start "// "
              indent-tabs-mode nil)
  (eglot-ensure))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.hae\\'" . hae-mode))
(add-to-list 'eglot-server-programs '(hae-mode "hae" "lsp"))

(provide 'hae-mode)
;;; hae-mode.el ends here
