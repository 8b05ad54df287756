;;; verify.el --- Run verify beside ocaml-lsp  -*- lexical-binding: t; -*-

;;; Commentary:

;; Registers `verify lsp' with lsp-mode as an add-on, which starts together
;; with the buffer's main server.

;;; Code:

(require 'lsp-mode)

(defgroup verify nil "The verify language server." :group 'lsp-mode)

(defcustom verify-path "verify"
  "The verify binary."
  :type 'string)

(defcustom verify-timeout 30
  "Seconds to spend on one version of a file."
  :type 'number)

(defcustom verify-debounce-ms 150
  "Milliseconds from the last edit to the start of verification."
  :type 'number)

;;;###autoload
(define-derived-mode verify-hochc-mode prog-mode "HoCHC"
  "Major mode for higher-order Horn clauses."
  (setq-local comment-start "# "))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.hochc\\'" . verify-hochc-mode))
(add-to-list 'lsp-language-id-configuration '(verify-hochc-mode . "hochc"))

(lsp-register-client
 (make-lsp-client
  :server-id 'verify
  :add-on? t
  :new-connection (lsp-stdio-connection (lambda () (list verify-path "lsp")))
  :activation-fn (lambda (file _mode) (string-match-p "\\.\\(mli?\\|hochc\\)\\'" file))
  :initialization-options (lambda () (list :timeout verify-timeout :debounceMs verify-debounce-ms))
  ;; lsp-mode warns of every notification that has no handler.
  :notification-handlers (ht ("$/verify/verdict" #'ignore))))

(provide 'verify)
;;; verify.el ends here
