; The instruments of module.mus
TABLA_PAUTAS: DW PAUTA_0,PAUTA_1
TABLA_SONIDOS: DW SONIDO0,SONIDO1

;Instrumento 'Canción'
PAUTA_0:	DB	14,0,13,0,12,1,12,-1,11,-1,11,1,132
;Instrumento 'Chord'
PAUTA_1:	DB	27,0,27,3,27,7,131

;Efecto 'Kick'
SONIDO0:	DB	144,31,0,32,61,0,0,90,0,255
;Efecto 'Snare'
SONIDO1:	DB	200,30,0,0,12,6,0,8,4,255
