;;; test-eglot.el --- Run by editors/ci in a copy of the fixture  -*- lexical-binding: t; -*-

(require 'unerase)
(require 'eglot)

(define-derived-mode rust-mode prog-mode "Rust")

(defun unerase-test-preferred-fix ()
  "The preferred code action at point, once the server has one."
  (let ((here (eglot--pos-to-lsp-position)))
    (seq-find (lambda (action) (eq (plist-get action :isPreferred) t))
              (jsonrpc-request (eglot-current-server) :textDocument/codeAction
                               (list :textDocument (eglot--TextDocumentIdentifier)
                                     :range (list :start here :end here)
                                     :context '(:diagnostics []))
                               :timeout 60))))

(find-file "src/main.rs")
(rust-mode)
(setq eglot-sync-connect t
      eglot-connect-timeout 60)
(unerase-eglot)
(search-forward "get::<u6")
(eglot--apply-workspace-edit (plist-get (unerase-test-preferred-fix) :edit))
(unless (string-search "context.get::<u32>(\"attempts\")" (buffer-string))
  (error "Eglot: the fix was not applied:\n%s" (buffer-string)))
(eglot-shutdown (eglot-current-server) nil 60)
(message "Eglot: the finding was fixed")
