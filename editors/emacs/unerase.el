;;; unerase.el --- Run Unerase's language server in Rust buffers  -*- lexical-binding: t; -*-

;;; Commentary:

;; Put this file on your `load-path', and (require 'unerase).
;;
;; With lsp-mode, Unerase then starts beside rust-analyzer.  Eglot runs one
;; server for a buffer, so there `M-x unerase-eglot' takes rust-analyzer's
;; place for the current project, until the next `M-x eglot'.

;;; Code:

(defgroup unerase nil
  "Findings and fixes for erased types in Rust."
  :group 'tools)

(defcustom unerase-program "unerase"
  "The Unerase binary."
  :type 'string)

(defvar eglot-server-programs)

;;;###autoload
(defun unerase-eglot ()
  "Connect Eglot to Unerase for the current project."
  (interactive)
  (require 'eglot)
  (let ((eglot-server-programs
         `((,major-mode ,unerase-program "server" :initializationOptions (:diagnostics "push")))))
    (call-interactively 'eglot)))

(with-eval-after-load 'lsp-mode
  (lsp-register-client
   (make-lsp-client :server-id 'unerase
                    :new-connection (lsp-stdio-connection (lambda () (list unerase-program "server")))
                    :activation-fn (lsp-activate-on "rust")
                    :initialization-options '(:diagnostics "push")
                    :add-on? t)))

(provide 'unerase)

;;; unerase.el ends here
