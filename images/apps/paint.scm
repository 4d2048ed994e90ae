; SPDX-License-Identifier: GPL-2.0-or-later
(let* ((image (car (gimp-image-new 64 48 GRAY)))
       (layer (car (gimp-layer-new image 64 48 GRAY-IMAGE "paper" 100 LAYER-MODE-NORMAL)))
       (output (open-output-file "/dev/stdout")))
  (gimp-image-insert-layer image layer 0 0)
  (gimp-drawable-fill layer FILL-WHITE)
  (gimp-image-scale image 32 24)
  (display (string-append
            (number->string (car (gimp-image-width image))) " by "
            (number->string (car (gimp-image-height image))) ", grey "
            (number->string (vector-ref (cadr (gimp-drawable-get-pixel layer 5 5)) 0)))
           output)
  (close-output-port output)
  (gimp-image-delete image))
