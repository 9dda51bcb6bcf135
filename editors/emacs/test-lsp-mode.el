;;; test-lsp-mode.el --- Run by editors/ci in a copy of the fixture  -*- lexical-binding: t; -*-

(require 'unerase)
(require 'lsp-mode)

(define-derived-mode rust-mode prog-mode "Rust")

(defun unerase-test-wait (what condition)
  "Wait until CONDITION holds.  WHAT names it if it never does."
  (with-timeout (60 (error "lsp-mode: timed out waiting for %s" what))
    (while (not (funcall condition))
      (accept-process-output nil 0.05))))

(setq lsp-auto-configure nil
      lsp-auto-guess-root t
      lsp-client-packages nil)
(find-file "src/main.rs")
(rust-mode)
(lsp)
(unerase-test-wait "the mismatch" #'lsp--get-buffer-diagnostics)
(search-forward "get::<u6")
(lsp-execute-code-action (seq-find #'lsp:code-action-is-preferred? (lsp-code-actions-at-point)))
(unless (string-search "context.get::<u32>(\"attempts\")" (buffer-string))
  (error "lsp-mode: the fix was not applied:\n%s" (buffer-string)))
(message "lsp-mode: the finding was shown and fixed")
