;;; A session in Emacs with Eglot.  -*- lexical-binding: t -*-
(require 'eglot)

(defun marked ()
  "The text under each diagnostic."
  (flymake-start)
  (sort (mapcar (lambda (one) (buffer-substring-no-properties (flymake-diagnostic-beg one) (flymake-diagnostic-end one)))
                (flymake-diagnostics))
        #'string<))

(defun wait-for (holds)
  (with-timeout (60 (error "Gave up waiting, with %S" (marked)))
    (while (not (funcall holds)) (accept-process-output nil 0.02))))

(defun see (wanted)
  (wait-for (lambda () (equal (marked) wanted))))

(defun act (words title)
  "Select WORDS, and run the code action whose title starts with TITLE."
  (goto-char (point-min))
  (search-forward words)
  ;; Without a key as the last event, Eglot would open a menu for the mouse.
  (let ((last-nonmenu-event ?a)
        (completing-read-function (lambda (_ items &rest _) (car (all-completions title items)))))
    (eglot-code-actions (match-beginning 0) (match-end 0) nil t)))

(find-file "doc.md")
(text-mode)
(let ((eglot-sync-connect t) (eglot-confirm-server-initiated-edits nil))
  (apply #'eglot (eglot--guess-contact))
  (see '("brown fox" "three"))
  (search-forward "quick")
  (insert " 🦝 é")
  (act "brown" "Resolve")
  (see '("three"))
  (act "lazy dog" "Comment on")
  (let ((file (car (file-expand-wildcards ".git/margin/comment-*.md"))))
    (with-current-buffer (find-file-noselect file) (insert "Rude to 🐕.") (save-buffer)))
  (see '("lazy dog" "three"))
  (act "three" "Apply")
  (see '("lazy dog"))
  (save-buffer)
  (eglot-shutdown (eglot-current-server) nil 60))
